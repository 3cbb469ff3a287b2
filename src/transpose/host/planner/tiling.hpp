#pragma once

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/host/planner/cost_model.hpp>

#include <utility>
#include <vector>

namespace layout::detail::host {

/// For each axis, how much of it a tile spans. That length divides the extent.
using TileSpans = std::vector<Index>;

/// The height of slab to aim for, where there is a free choice.
Index good_slab_height(Index element_bytes, const Resources& resources);

/// The strides of a whole array before and after, as when it is one tile.
Axes byte_strides(const Permutation& permutation);

/// Builds the passes that carry out a permutation with a given tile. Each route brings the result's
/// innermost axes together into long vectors, then moves those to their places.
///
/// Cut a matrix into tiles, as [I][i][J][j], where capitals count tiles and small letters run
/// within one. Its transpose is [J][j][I][i]. The routes, in which * marks a VectorPass:
///
///   in_place                 [I][i][J][j] -> each tile holds [j][i] *> [J][j][I][i]
///   through_gathered_tiles   [I][i][J][j] *> [I][J][i][j] -> [I][J][j][i] *> [J][j][I][i]
///   through_slabs            [I][i][J]    -> [I][J][i], in some order of J *> [J][I][i]
class Tiling {
 public:
  Tiling(const Permutation& permutation, const TileSpans& tile, const Resources& resources);

  /// Permutes tiles where they lie. `vector` elements must divide both the tile's runs in the array
  /// and those in the result.
  PassPointer in_place(Index vector) const;

  /// Gathers each tile into one contiguous run first, unless it is one.
  PassPointer through_gathered_tiles() const;

  /// Takes the tile as the rows of slabs, whose columns are the axes inside all of the tile's.
  /// A matrix may have `spare_bytes`, as Slabs describes them.
  PassPointer through_slabs(Index spare_bytes = 0) const;

  /// The same for very long rows, which stay where they lie.
  PassPointer through_spread_slabs(SlotSide slot_side, Index edge) const;

 private:
  /// Each axis is cut in two: part 2k counts the tiles along axis k, part 2k + 1 runs within one.
  /// An order lists parts from the outermost in.
  using Order = std::vector<int>;

  Axes strides(const Order& parts, const Order& from, const Order& to, Index unit = 1) const;
  Axes in_vectors(const Order& from, const Order& to, Index vector) const;
  /// The parts outside the tile: those that come before its last part, and those inside it.
  std::pair<Order, Order> batch_and_columns() const;
  Index length(const Order& parts) const;
  PassPointer move(const Order& before, const Order& after) const;
  PassPointer move(SlotMap map, Index vector) const;

  std::vector<Index> extents_;
  Order source_;
  Order result_;
  Order outer_;
  Order tile_as_source_;
  Order tile_as_result_;
  Index element_bytes_;
  int workers_;
  CostModel model_;
};

}  // namespace layout::detail::host
