#pragma once
// Turns a rank's old box into its new one, in the same storage and the same order of axes.
//
// In each of K phases every piece advances by 1/K of its size. So a rank always holds a weighted
// mean of its two boxes, however uneven they are, and what arrives fits in the pages that have
// left. Here is rank 0 of the example in request/handover.hpp, which keeps a, sends b and receives
// c. There are two phases, and each letter with its digit fills one page. A page's *home* is the
// slot in which it must end.
//
//                                     storage
//   the old box                       a0 b0 a1 b1
//   phase 0   pack and send b0        a0 .  a1 b1
//             keep a0                 .  a0 a1 b1    its home was still being read
//             ... and so bring home   a0 .  a1 b1
//   phase 1   pack and send b1        a0 .  a1 .
//             keep a1                 a0 a1 .  .     its home is vacant
//             unpack c0               a0 a1 c0 .     unpacking is one batch behind
//   at last   unpack c1               a0 a1 c0 c1    the new box
//
// A page whose home is taken goes to any vacant slot, and moves home later.
//
// The Courier calls `pack`, `keep` and `unpack`, one batch ahead for the packing. They hand their
// copies to the Mover, which asks the PagePool where each page lies.

#include <layout/mpi/detail/inplace/footprint.hpp>

#include <cstddef>
#include <string>

namespace layout::mpi::detail {

class Exchange final : private Cargo {
 public:
  /// Makes every allocation, and sends nothing. All ranks must use the same number of phases.
  Exchange(const Handover& handover, const Footprint& footprint, const Sizing& sizing,
           Backend& backend, bool shares);
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;

  Courier& courier() { return courier_; }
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

  host::PassPointer plan_transpose();
  Index space_bytes() const;
  Index allocated_bytes() const;
  Range range_of(const Piece& piece, Index phase) const;
  bool is_sorted(const Side& side) const;
  Placement in_box(const Side& side, std::size_t piece) const;
  Placement in_exchange(const Side& side, std::size_t piece) const;
  void sort(const Side& side);

  const Handover& handover_;
  Sizing sizing_;
  Footprint footprint_;
  Backend& backend_;
  Mover mover_;
  host::Pages loose_pages_;
  host::PassPointer transpose_;
  Courier courier_;
  std::byte* workspace_;
  /// The storage while pieces trade places in it, and otherwise null, which stands for the pages.
  std::byte* plain_ = nullptr;
};

}  // namespace layout::mpi::detail
