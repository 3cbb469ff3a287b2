#pragma once

#include <layout/transpose/step.hpp>

namespace layout::detail::host {

/// Where a SlabPass leaves the columns of a slab of `rows` x `cols` elements.
///
/// The slab is cut into `cols` slots of `rows` elements. Each row owns the slots from the one that
/// holds its first element up to the one that holds the next row's: `cols / rows` of them, or one
/// more. Slot t of row j receives column j of tile t. The columns left over after the last whole
/// tile go, in order, to the rows that own one slot more.
struct SlabSlots {
  Index rows;
  Index cols;

  Index tiles() const { return cols / rows; }
  Index leftover() const { return cols % rows; }
  Index first_slot(Index row) const { return row * cols / rows; }

  Index slot_of(Index col) const {
    const Index tile = col / rows;
    const Index within = col % rows;
    if (tile < tiles()) return first_slot(within) + tile;
    return first_slot(((within + 1) * rows - 1) / leftover()) + tile;
  }

  Index column_in(Index slot) const {
    const Index row = ((slot + 1) * rows - 1) / cols;
    const Index tile = slot - first_slot(row);
    return tile * rows + (tile < tiles() ? row : row * leftover() / rows);
  }
};

}  // namespace layout::detail::host
