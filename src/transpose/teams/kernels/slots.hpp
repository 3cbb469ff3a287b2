#pragma once
// The slots between which Kernel::cycles moves vectors. slabs.hpp has a picture.

#include <layout/transpose/teams/kernels/blocks.hpp>

namespace layout::detail::teams {

/// A RowOrder, or its inverse, as a permutation of the rows' positions.
template <class U>
class RowMap {
 public:
  RowMap(const RowOrder& order, bool inverse)
      : bunch_(order.bunch),
        rows_(inverse ? order.cols : order.rows),
        cols_(inverse ? order.rows : order.cols) {}

  /// The position whose content the step brings to `position`.
  LAYOUT_FUNCTION U source(U position) const {
    if (rows_.value() == 1) return position;
    const U element = position / bunch_;
    const U line = element / rows_;
    const U matrix = line / cols_;
    const U row = matrix * rows_.value() + (element - line * rows_.value());
    const U from = row * cols_.value() + (line - matrix * cols_.value());
    return position + (from - element) * bunch_.value();
  }

 private:
  Divisor<U> bunch_, rows_, cols_;
};

/// The transposed matrix has one vector of every slab in each row, then a tail of leftover rows.
/// Slabs write their vectors straight into those slots, so leftover rows cost no further pass.
template <class U>
struct Slots {
  Divisor<U> slabs, cols;
  Size vector_bytes, tail_bytes;
  RowMap<U> row_order;

  explicit Slots(const CyclePass& pass)
      : slabs(pass.rows / pass.slab_rows),
        cols(pass.cols),
        vector_bytes(to_size(pass.slab_rows * pass.pitch)),
        tail_bytes(to_size(pass.rows % pass.slab_rows * pass.pitch)),
        row_order(pass.row_order, pass.inverse) {}

  LAYOUT_FUNCTION Size offset(U slot) const {
    return slot * vector_bytes + slot / slabs * tail_bytes;
  }

  /// Where the slab pass leaves the vector that belongs in `slot`: with the next slab's number.
  LAYOUT_FUNCTION U source(U slot) const {
    const U row = slot / slabs;
    const U slab = slot - row * slabs.value() + 1;
    return (slab == slabs.value() ? 0 : slab) * cols.value() + row_order.source(row);
  }

  /// The inverse, for an inverse pass.
  LAYOUT_FUNCTION U target(U slot) const {
    const U slab = slot / cols;
    const U row = row_order.source(slot - slab * cols.value());
    return row * slabs.value() + (slab == 0 ? slabs.value() : slab) - 1;
  }
};

}  // namespace layout::detail::teams
