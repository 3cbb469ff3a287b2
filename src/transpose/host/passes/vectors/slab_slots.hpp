#pragma once

#include <layout/transpose/base/divisor.hpp>
#include <layout/transpose/base/step.hpp>

#include <algorithm>

namespace layout::detail::host {

/// `step.batch` slabs of `step.rows` x `step.cols` elements, with `step.cols >= step.rows`.
struct Slabs {
  Step step;
  /// Less than one element after each row, whose contents may be lost. With them, elements must be
  /// shorter than a cache line.
  Index spare_bytes = 0;

  Index row_bytes() const { return step.cols * step.inner_bytes + spare_bytes; }
  Index slot_bytes() const { return step.rows * step.inner_bytes; }
  /// Otherwise the slots of every tile are its own rows.
  bool shift() const { return row_bytes() % slot_bytes() != 0; }
};

/// Where a SlabPass leaves the columns of a slab.
///
/// The slab is cut into `cols` slots of `rows` elements, and its spare bytes end up after the last.
/// Each row owns the slots from the one that holds its first byte up to the one that holds the next
/// row's: `cols / rows` of them, or one more. Slot t of row j receives column j of tile t. The
/// columns left over after the last whole tile go, in order, to the rows that own one slot more.
class SlabSlots {
 public:
  explicit SlabSlots(const Slabs& slabs)
      : rows_(slabs.step.rows),
        cols_(slabs.step.cols),
        row_bytes_(slabs.row_bytes()),
        slot_bytes_(slabs.slot_bytes()),
        excess_bytes_(std::max<Index>(slabs.row_bytes() % slabs.slot_bytes(), 1)),
        tiles_(slabs.step.cols / slabs.step.rows) {}

  const Divisor<Index>& cols() const { return cols_; }
  Index tiles() const { return tiles_; }

  Index slot_of(Index col) const {
    const Index tile = col / rows_;
    const Index within = col - tile * rows_.value();
    if (tile < tiles_) return first_slot(within) + tile;
    return first_slot(((within + 1) * slot_bytes_.value() - 1) / excess_bytes_) + tile;
  }

  Index column_in(Index slot) const {
    const Index row = ((slot + 1) * slot_bytes_.value() - 1) / row_bytes_;
    const Index first = first_slot(row);
    const Index tile = slot - first;
    return tile * rows_.value() + (tile < tiles_ ? row : first - row * tiles_);
  }

 private:
  Index first_slot(Index row) const { return row * row_bytes_.value() / slot_bytes_; }

  Divisor<Index> rows_, cols_, row_bytes_, slot_bytes_;
  Divisor<Index> excess_bytes_;  ///< Of a row over its whole tiles.
  Index tiles_;
};

}  // namespace layout::detail::host
