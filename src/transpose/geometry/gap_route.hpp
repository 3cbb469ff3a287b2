#pragma once
// Turns a change of strides in place into moves. A 2 x 3 matrix with one element of padding after
// each row, to be transposed and packed, has two routes:
//
//   close the gaps, then permute 2 x 3      a b c . d e f .  ->  a b c d e f  ->  a d b e c f
//   permute 2 x 4, padding and all          a b c . d e f .  ->  a d b e c f . .
//
// The second saves a pass, but needs the right to overwrite the last gap. Elements that keep their
// places, as in a square cut out of a larger matrix, are only swapped, and no gap is touched.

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
