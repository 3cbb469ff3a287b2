#pragma once
// One rank's part in a copy between strided arrays. It knows nothing of MPI.
//
// Sender and receiver cut their piece into the same tiles, and tile k travels in phase k. Tiles
// have long runs on both sides. With room for 4 elements, a piece of 4 x 4 has these:
//
//   both sides row-major   0 0 0 0      one side column-major   0 0 1 1
//                          1 1 1 1                              0 0 1 1
//                          2 2 2 2                              2 2 3 3
//                          3 3 3 3                              2 2 3 3
//
// The copy engines pack and unpack the tiles, and copy the pieces that stay. A periodic halo may
// have a face, edges and corners for the same peer, and then several pieces may join one message.

#include <layout/mpi/detail/messages/courier.hpp>
#include <layout/transpose/geometry/tile_grid.hpp>

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace layout::mpi::detail {

class CopyRoute final : private Cargo {
 public:
  /// One of the two arrays.
  struct Array {
    /// In bytes, along the axes of an IndexBox.
    Coordinates strides;
    /// Null where the route's own backend reaches the array.
    const Backend* host = nullptr;
  };

  /// What all ranks must have alike. Each proposes its own, and they take the largest orders, the
  /// smallest tile, and one batch if that suits all.
  struct Terms {
    Index source_order;
    Index destination_order;
    Index tile_bytes;
    bool one_batch = false;
  };

  /// Throws Refusal. If one array is the host's, the backend has to be a staged one.
  CopyRoute(Handover handover, const Array& source, const Array& destination,
            const Options& options, Backend& backend);
  CopyRoute(const CopyRoute&) = delete;
  CopyRoute& operator=(const CopyRoute&) = delete;

  const Handover& handover() const { return handover_; }
  Terms proposal() const;
  /// Makes every allocation.
  void prepare(Terms terms);
  Courier* courier() { return &*courier_; }

  /// Whether the source is the part of the destination that has the same indices, as the inside of
  /// a box with a halo is. Then only the halo is written.
  bool lies_within(const std::byte* to, const std::byte* from) const;
  void run(Wire& wire, std::byte* to, const std::byte* from);

  Traffic traffic() const { return courier_->traffic(*this); }
  Index workspace_bytes() const { return bytes_with(handover_, tile_bytes_) + table_bytes_; }
  std::string describe() const;

 private:
  using TileGrid = layout::detail::TileGrid;
  enum class Role { pack, unpack, keep };

  /// A piece that travels. The offsets of its tiles are those in a dense copy of the piece.
  struct Tiles {
    TileGrid grid;
    Coordinates dense_strides;
    std::array<const Backend::LocalCopy*, TileGrid::most_forms> copies;
    std::array<Index, TileGrid::most_forms> bytes;
    /// Where the piece starts in its array.
    Index offset;
    /// Of its parcel in phase 0, with the pieces that join it. It is 0 if this one joins another.
    Index first_parcel_bytes;
  };

  /// A piece that stays, with its offsets in the two arrays.
  struct Kept {
    const Backend::LocalCopy* copy;
    Index to;
    Index from;
    /// It is the whole source, and has the same strides in both arrays.
    bool may_coincide;
  };

  Index parcel_bytes(const Side& side, std::size_t piece, Index phase) const override;
  void pack(const Parcels& parcels, Index phase) override;
  void keep(Index phase) override;
  void unpack(const Parcels& parcels, Index phase) override;

  template <class Visit>
  void for_each_tile(const Side& side, const Parcels& parcels, Index phase,
                     const Visit& visit) const;
  bool is_source(const Side& side) const { return &side == &handover_.source; }
  const Array& array_of(const Side& side) const { return is_source(side) ? source_ : destination_; }
  const Tiles& tiles_of(const Side& side, std::size_t piece) const;
  Index offset_of(const Side& side, const Piece& piece) const;
  Courier::Staged staged() const;
  Index shortest_tile() const;
  Index bytes_with(const Handover& handover, Index tile_bytes) const;
  Tiles cut(const Side& side, const Piece& piece, const Terms& terms);
  const Backend::LocalCopy* plan(Role role, const IndexBox& box, layout::detail::Axes axes);

  Handover handover_;
  Array source_;
  Array destination_;
  Options options_;
  Backend& backend_;
  bool on_host_;
  Index list_bytes_ = 0;
  /// The workspace allowed for the tables of the local copies, and for all else.
  Index table_budget_ = 0;
  Index budget_ = 0;

  /// Tiles of the same extents share a plan.
  std::map<std::pair<Role, Coordinates>, Backend::LocalCopy> plans_;
  /// The source's, then the destination's.
  std::vector<Tiles> tiles_;
  std::vector<Kept> kept_;
  Index tile_bytes_ = 0;
  Index table_bytes_ = 0;
  std::byte* tables_ = nullptr;
  std::optional<Courier> courier_;
  std::byte* to_ = nullptr;
  const std::byte* from_ = nullptr;
};

}  // namespace layout::mpi::detail
