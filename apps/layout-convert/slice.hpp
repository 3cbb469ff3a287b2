#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

// The geometry of row-major arrays of bytes. An element's bytes are the last axis.
namespace apps::convert {

using Index = std::int64_t;
using Extents = std::vector<Index>;

inline Index volume(const Extents& extents) {
  return std::accumulate(extents.begin(), extents.end(), Index{1}, std::multiplies<>());
}

/// Entry k of the result is entry axes[k].
inline Extents permuted(const Extents& values, const std::vector<int>& axes) {
  Extents result(axes.size());
  for (std::size_t k = 0; k < axes.size(); ++k) {
    result[k] = values[static_cast<std::size_t>(axes[k])];
  }
  return result;
}

/// A rectangular part of an array: `size[k]` indices from `first[k]` on, along each axis k.
struct Slice {
  Extents first, size;
};

inline Slice whole(const Extents& extents) {
  return {Extents(extents.size(), 0), extents};
}

/// Cuts `region` along a grid of cells that starts at index 0, and visits the parts in row-major
/// order. The region is not empty.
template <class Visit>
void for_each_part(const Slice& region, const Extents& cell, const Visit& visit) {
  Slice part = region;
  const auto end = [&](std::size_t axis) { return region.first[axis] + region.size[axis]; };
  const auto start_at = [&](std::size_t axis, Index first) {
    part.first[axis] = first;
    part.size[axis] = std::min(cell[axis] - first % cell[axis], end(axis) - first);
  };
  for (std::size_t moved = 0;;) {
    for (std::size_t axis = moved; axis < cell.size(); ++axis) start_at(axis, region.first[axis]);
    visit(static_cast<const Slice&>(part));
    moved = cell.size();
    while (moved > 0 && part.first[moved - 1] + part.size[moved - 1] == end(moved - 1)) --moved;
    if (moved == 0) return;
    start_at(moved - 1, part.first[moved - 1] + part.size[moved - 1]);
  }
}

/// The cell of the grid that holds `part`, cut off at the edge of the array.
inline Slice cell_around(const Slice& part, const Extents& cell, const Extents& extents) {
  Slice around = part;
  for (std::size_t axis = 0; axis < cell.size(); ++axis) {
    around.first[axis] -= part.first[axis] % cell[axis];
    around.size[axis] = std::min(cell[axis], extents[axis] - around.first[axis]);
  }
  return around;
}

/// The total volume of the parts that for_each_part visits before `part`.
inline Index volume_before(const Slice& part, const Slice& region) {
  Index before = 0;
  Index thickness = 1;
  for (std::size_t axis = 0; axis < part.size.size(); ++axis) {
    before = before * region.size[axis] + thickness * (part.first[axis] - region.first[axis]);
    thickness *= part.size[axis];
  }
  return before;
}

/// Calls `visit(offset, bytes)` for each contiguous run of `part`, in order, where `region` is
/// stored densely from offset 0.
template <class Visit>
void for_each_run(const Slice& part, const Slice& region, const Visit& visit) {
  const std::size_t rank = part.size.size();
  Extents strides(rank);
  Index offset = 0;
  Index stride = 1;
  for (std::size_t axis = rank; axis-- > 0; stride *= region.size[axis]) {
    strides[axis] = stride;
    offset += stride * (part.first[axis] - region.first[axis]);
  }
  // A run takes in the inner axes that the part spans in full, and the next one.
  std::size_t outer = rank - 1;
  while (outer > 0 && part.size[outer] == region.size[outer]) --outer;
  const Index bytes = part.size[outer] * strides[outer];

  for (Extents index(outer, 0);;) {
    visit(offset, bytes);
    std::size_t axis = outer;
    for (; axis > 0 && ++index[axis - 1] == part.size[axis - 1]; --axis) {
      index[axis - 1] = 0;
      offset -= (part.size[axis - 1] - 1) * strides[axis - 1];
    }
    if (axis == 0) return;
    offset += strides[axis - 1];
  }
}

}  // namespace apps::convert
