#pragma once

#include <layout/transpose/host/divider.hpp>

#include <algorithm>

namespace layout::detail::host {

/// Where a SlabPass leaves the columns of a slab of `rows` x `cols` elements.
///
/// The slab is cut into `cols` slots of `rows` elements. Each row owns the slots from the one that
/// holds its first element up to the one that holds the next row's: `cols / rows` of them, or one
/// more. Slot t of row j receives column j of tile t. The columns left over after the last whole
/// tile go, in order, to the rows that own one slot more.
class SlabSlots {
 public:
  SlabSlots(Index rows, Index cols)
      : rows_(rows),
        cols_(cols),
        tiles_(cols / rows),
        leftover_(cols % rows),
        by_leftover_(std::max<Index>(leftover_, 1)) {}

  const Divider& cols() const { return cols_; }
  Index tiles() const { return tiles_; }
  Index leftover() const { return leftover_; }

  Index slot_of(Index col) const {
    const Index tile = col / rows_;
    const Index within = col - tile * rows_.value();
    if (tile < tiles_) return first_slot(within) + tile;
    return first_slot(((within + 1) * rows_.value() - 1) / by_leftover_) + tile;
  }

  Index column_in(Index slot) const {
    const Index row = ((slot + 1) * rows_.value() - 1) / cols_;
    const Index tile = slot - first_slot(row);
    return tile * rows_.value() + (tile < tiles_ ? row : row * leftover_ / rows_);
  }

 private:
  Index first_slot(Index row) const { return row * cols_.value() / rows_; }

  Divider rows_, cols_;
  Index tiles_, leftover_;
  Divider by_leftover_;
};

}  // namespace layout::detail::host
