#pragma once

#include <layout/transpose/geometry/gaps.hpp>
#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <vector>

namespace layout::detail {

/// A change of strides in place, as work that either engine can do, in the order of the members.
struct GapRoute {
  std::vector<SquareBlocks> swaps;
  std::vector<Shift> before;
  Permutation dense;  ///< Simplified.
  std::vector<Shift> after;
};

/// Whether the elements occupy the same addresses before and after, as in a square block.
bool keeps_its_places(const StridedCopy& change);

/// The strides of each side are positive and nested. Unless the change keeps its places, the route
/// may overwrite any of the first `capacity_bytes`, which must hold both sides. Throws Refusal for
/// gaps between more axes than a View can have.
GapRoute route_around_gaps(const StridedCopy& change, Index capacity_bytes);

}  // namespace layout::detail
