#pragma once
// Boxes of an array's indices, as the ranks of a distributed array hold them.

#include <layout/transpose/base/step.hpp>

#include <array>
#include <cstddef>
#include <vector>

namespace layout::detail {

inline constexpr std::size_t index_box_axes = 8;

using Coordinates = std::array<Index, index_box_axes>;

/// The last axis counts fastest. An array of lower rank has axes of length 1 in front.
struct IndexBox {
  Coordinates start{};
  Coordinates extents{1, 1, 1, 1, 1, 1, 1, 1};

  Index volume() const;
};

/// The indices that both have. Its volume is 0 if there are none.
IndexBox intersection(const IndexBox& a, const IndexBox& b);

/// An index of `whole` that none of the boxes has. Their volumes add up to less than its own.
Coordinates uncovered_index(IndexBox whole, const std::vector<IndexBox>& boxes);

/// Whether disjoint boxes form bands along the slowest axis, those of each band form bands along
/// the next, and so on. Cuts by a grid do. When such boxes are all read at the same relative pace,
/// those that share a row are in that row at the same time.
bool form_bands(std::vector<const IndexBox*> boxes);

}  // namespace layout::detail
