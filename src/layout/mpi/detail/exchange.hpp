#pragma once

#include <layout/mpi/detail/courier.hpp>
#include <layout/mpi/detail/footprint.hpp>
#include <layout/mpi/detail/mover.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// Turns a rank's old box into its new one, in the same storage and the same order of axes. With a
/// paged Sizing it transposes that too, and leaves the columns kept apart as a matrix after it.
///
/// In each of K phases every piece advances by 1/K of its size, so a rank always holds a weighted
/// mean of its two boxes, however uneven they are. What arrives fills the pages that have left.
class Exchange final : private Cargo {
 public:
  /// Makes every allocation, and sends nothing. All ranks must use the same number of phases.
  Exchange(const Handover& handover, const Sizing& sizing, Backend& backend, bool shares);
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;

  /// Both are collective.
  void connect(Wire& wire) { courier_.connect(wire); }
  void run(Wire& wire, std::byte* storage);

  Traffic traffic() const { return courier_.traffic(*this); }
  Index workspace_bytes() const;
  /// One line for each pass.
  std::string describe() const;

 private:
  Index parcel_bytes(const Side& side, std::size_t piece, Index phase) const override;
  void pack(const Parcels& parcels, Index phase) override;
  void keep(Index phase) override;
  void unpack(const Parcels& parcels, Index phase) override;

  layout::detail::host::PassPointer plan_transpose();
  Courier::Sharing sharing(bool allowed) const;
  Index space_bytes() const;
  Index allocated_bytes() const;
  Range share(const Piece& piece, Index phase) const;
  bool is_sorted(const Side& side) const;
  Placement in_box(const Side& side, std::size_t piece) const;
  Placement in_exchange(const Side& side, std::size_t piece) const;
  void sort(const Side& side);

  const Handover& handover_;
  Sizing sizing_;
  Footprint footprint_;
  Backend& backend_;
  Mover mover_;
  layout::detail::host::Pages loose_pages_;
  layout::detail::host::PassPointer transpose_;
  Courier courier_;
  std::byte* workspace_;
  /// The storage while pieces trade places in it, and otherwise null, which stands for the pages.
  std::byte* plain_ = nullptr;
};

}  // namespace layout::mpi::detail
