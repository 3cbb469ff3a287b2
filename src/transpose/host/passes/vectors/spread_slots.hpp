#pragma once

#include <layout/transpose/host/passes/vectors/digits.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace layout::detail::host {

/// Where the slots of a row lie, seen from its tiles.
enum class SlotSide { left, right };

/// `step.batch` slabs of `step.rows` very long rows, which may lie anywhere among each other's.
///
/// The array is cut into slots of `step.rows` elements. Each row is cut into square tiles, as many
/// as surely have a slot within that row. The other columns, less than two tiles wide, are spare.
struct SpreadSlabs {
  Step step;
  /// Elements move faster to the left. So a pass that is to run backward, from slots to tiles, has
  /// its slots on the right.
  SlotSide slot_side = SlotSide::left;

  /// The furthest that a row's first slot lies from its start.
  Index most_shift() const { return step.rows - std::gcd(step.rows, step.cols); }
  Index tiles() const { return (step.cols - most_shift()) / step.rows; }
  Index spare_cols() const { return step.cols - tiles() * step.rows; }
  /// The spare columns in front of the first tile.
  Index first_col() const { return slot_side == SlotSide::left ? most_shift() : 0; }
  Index slot_bytes() const { return step.rows * step.inner_bytes; }
};

/// Where a SpreadPass leaves the columns of all slabs, which are numbered slab by slab.
///
/// Slot t of row j of a slab receives column j of its tile t. The slots between those of one row
/// and the next receive the spare columns, in order.
class SpreadSlots {
 public:
  /// `rows` takes the number of a row, counted slab by slab, to its place in the array.
  SpreadSlots(const SpreadSlabs& slabs, Axes rows)
      : places_(std::move(rows)),
        numbers_(places_.reversed()),
        height_(slabs.step.rows),
        cols_(slabs.step.cols),
        spare_(std::max<Index>(slabs.spare_cols(), 1)),
        tiles_(slabs.tiles()),
        first_col_(slabs.first_col()) {}

  Index place_of(Index row) const { return places_.permuted(row); }
  Index first_slot(Index place) const {
    return (place * cols_.value() + height_.value() - 1) / height_;
  }
  Index slot_of_spare(Index spare) const {
    return spare + (spare * height_.value() / spare_ + 1) * tiles_;
  }

  Index slot_of(Index column) const {
    const Index slab = column / cols_;
    const Index col = column - slab * cols_.value();
    const Index tiled = col - first_col_;
    if (tiled < 0) return slot_of_spare(slab * spare_.value() + col);
    if (tiled >= tiled_cols()) return slot_of_spare(slab * spare_.value() + col - tiled_cols());
    const Index tile = tiled / height_;
    return first_slot(place_of((slab - tile) * height_.value() + tiled)) + tile;
  }

  Index column_in(Index slot) const {
    const Index place = slot * height_.value() / cols_;
    const Index tile = slot - first_slot(place);
    if (tile < tiles_) {
      const Index row = numbers_.permuted(place);
      const Index slab = row / height_;
      return slab * cols_.value() + first_col_ + (tile - slab) * height_.value() + row;
    }
    const Index spare = slot - (place + 1) * tiles_;
    const Index slab = spare / spare_;
    const Index col = spare - slab * spare_.value();
    return slab * cols_.value() + col + (col < first_col_ ? 0 : tiled_cols());
  }

 private:
  Index tiled_cols() const { return tiles_ * height_.value(); }

  Digits places_, numbers_;
  Divisor<Index> height_, cols_, spare_;
  Index tiles_, first_col_;
};

}  // namespace layout::detail::host
