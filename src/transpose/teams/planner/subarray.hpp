#pragma once
// A launch copies a rectangular part of an array, so a range of a flattened index is cut into such
// parts. With rows of 10, the range from 7 to 43 is the end of a row, three rows, and a start.

#include <layout/transpose/geometry/strided_copy.hpp>

#include <algorithm>
#include <cstddef>

namespace layout::detail::teams {

/// `count` indices of one axis, with all of every faster axis.
struct Subarray {
  std::size_t axis;
  Index count;
  Index size;  ///< Its index combinations.
};

/// The largest subarray of at most `most` combinations that starts at combination `first`. The
/// first axis counts fastest, and the subarray lies within the first `rank`.
inline Subarray largest_subarray(const Axes& axes, std::size_t rank, Index first, Index most) {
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

/// The extent of a subarray along any axis.
inline Index extent_of(const Subarray& subarray, const Axes& axes, std::size_t axis) {
  return axis < subarray.axis ? axes[axis].extent : axis == subarray.axis ? subarray.count : 1;
}

}  // namespace layout::detail::teams
