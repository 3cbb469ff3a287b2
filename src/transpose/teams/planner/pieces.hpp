#pragma once
// A launch copies a box, so a range of a flattened index is cut into boxes.

#include <layout/transpose/geometry/strided_copy.hpp>

#include <algorithm>
#include <cstddef>

namespace layout::detail::teams {

/// `count` indices of one axis, with all of every faster axis.
struct Piece {
  std::size_t axis;
  Index count;
  Index size;  ///< Its index combinations.
};

/// The largest piece of at most `most` combinations that starts at combination `first`. The first
/// axis counts fastest, and the piece lies within the first `rank`.
inline Piece largest_piece(const Axes& axes, std::size_t rank, Index first, Index most) {
  std::size_t axis = 0;
  Index block = 1;
  for (; axis + 1 < rank; ++axis) {
    const Index larger = block * axes[axis].extent;
    if (larger > most || first % larger != 0) break;
    block = larger;
  }
  const Index extent = axes[axis].extent;
  const Index count = std::min(most / block, extent - first / block % extent);
  return {axis, count, count * block};
}

/// The extent of a piece along any axis.
inline Index extent_of(const Piece& piece, const Axes& axes, std::size_t axis) {
  return axis < piece.axis ? axes[axis].extent : axis == piece.axis ? piece.count : 1;
}

}  // namespace layout::detail::teams
