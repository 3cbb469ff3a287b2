#pragma once

#include <layout/transpose/geometry/gaps.hpp>
#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <variant>
#include <vector>

namespace layout::detail {

/// A part of a change in place that either engine can do. A Permutation is simplified, and moves
/// something.
using Move = std::variant<SquareBlocks, Shift, Permutation>;

/// They run in this order, in one workspace, so each may take the whole budget.
using Moves = std::vector<Move>;

/// Whether the elements occupy the same addresses before and after, as in a square block.
bool keeps_its_places(const StridedCopy& change);

/// The strides of each side are positive and nested. Unless the change keeps its places, the route
/// may overwrite any of the first `capacity_bytes`, which must hold both sides. Throws Refusal for
/// gaps between more axes than a View can have.
Moves route_around_gaps(const StridedCopy& change, Index capacity_bytes);

}  // namespace layout::detail
