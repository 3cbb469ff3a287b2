#pragma once

#include <layout/mpi/detail/courier.hpp>
#include <layout/transpose/geometry/tile_grid.hpp>

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace layout::mpi::detail {

using layout::detail::Coordinates;

/// One rank's part in a copy between strided arrays. It knows nothing of MPI.
///
/// Sender and receiver cut their piece into the same chunks, which have long runs on both sides.
/// Chunk k travels in phase k. The copy engines pack and unpack it, and copy the piece that stays.
class CopyRoute final : private Cargo {
 public:
  /// One of the two arrays.
  struct Array {
    /// In bytes, along the axes of an IndexBox.
    Coordinates strides;
    /// Null where the route's own backend reaches the array.
    const Backend* host = nullptr;
  };

  /// What all ranks must have alike. A rank proposes its own, and gets the largest orders and the
  /// smallest chunk.
  struct Terms {
    Index source_order;
    Index destination_order;
    Index chunk_bytes;
  };

  /// Throws Refusal. If one array is the host's, the backend has to be a staged one.
  CopyRoute(Handover handover, const Array& source, const Array& destination,
            const Options& options, Backend& backend);
  CopyRoute(const CopyRoute&) = delete;
  CopyRoute& operator=(const CopyRoute&) = delete;

  const Handover& handover() const { return handover_; }
  Terms proposal() const;
  /// Makes every allocation.
  void prepare(const Terms& terms);
  /// Collective. It is called once, after `prepare`, and cannot fail.
  void connect(Wire& wire) { courier_->connect(wire); }

  /// Whether the source is the part of the destination that has the same indices, as the inside of
  /// a box with a halo is. Then only the halo is written.
  bool lies_within(const std::byte* to, const std::byte* from) const;
  /// Collective.
  void run(Wire& wire, std::byte* to, const std::byte* from);

  Traffic traffic() const { return courier_->traffic(*this); }
  Index workspace_bytes() const { return bytes_with(batch_bytes_) + table_bytes_; }
  std::string describe() const;

 private:
  /// A piece as chunks, whose offsets are those of a dense copy of the piece.
  struct Chunks {
    layout::detail::TileGrid boxes;
    Coordinates dense_strides;
    std::array<const Backend::LocalCopy*, layout::detail::TileGrid::most_forms> copies;
    std::array<Index, layout::detail::TileGrid::most_forms> bytes;
  };

  Index parcel_bytes(const Side& side, std::size_t piece, Index phase) const override;
  void pack(const Parcels& parcels, Index phase) override;
  void keep(Index phase) override;
  void unpack(const Parcels& parcels, Index phase) override;

  bool is_source(const Side& side) const { return &side == &handover_.source; }
  const Array& array_of(const Side& side) const { return is_source(side) ? source_ : destination_; }
  const Backend& backend_of(const Side& side) const;
  const Chunks& chunks_of(const Side& side, std::size_t piece) const;
  /// What packs or unpacks a parcel, and where its chunk lies in the side's array.
  std::pair<const Backend::LocalCopy*, Index> chunk_of(const Side& side, const Parcel& parcel,
                                                       Index phase) const;
  Courier::Staged staged() const;
  Index shortest_chunk() const;
  Index batch_bytes(Index chunk_bytes) const;
  Index bytes_with(Index batch_bytes) const;
  Chunks cut(const Side& side, const Piece& piece, const Terms& terms);
  Backend::LocalCopy plan(const Side& side, layout::detail::Axes axes);
  /// Of the piece's index at an offset of its dense copy, in the side's array.
  Index offset_of(const Side& side, const Piece& piece, const Coordinates& dense_strides = {},
                  Index dense_offset = 0) const;

  Handover handover_;
  Array source_;
  Array destination_;
  Options options_;
  Backend& backend_;
  Index list_bytes_ = 0;
  Index budget_ = 0;
  Index table_budget_ = 0;

  /// Chunks of the same extents share a plan. The key is whether it packs, and those extents.
  std::map<std::pair<bool, Coordinates>, Backend::LocalCopy> plans_;
  /// The source's, then the destination's.
  std::vector<Chunks> chunks_;
  Backend::LocalCopy kept_;
  Index batch_bytes_ = 0;
  Index table_bytes_ = 0;
  std::byte* tables_ = nullptr;
  std::optional<Courier> courier_;
  std::byte* to_ = nullptr;
  const std::byte* from_ = nullptr;
};

}  // namespace layout::mpi::detail
