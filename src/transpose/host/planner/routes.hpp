#pragma once
// The routes that `plan` chooses among, each for a simplified permutation. One that takes a
// `ceiling` may be empty if it would cost that much.

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/host/planner/cost_model.hpp>

namespace layout::detail::host {

/// The passes for an array that lies in the caches, where the cost model does not hold: a trip
/// through scratch is cheap there, and short vectors are dear. Null for any other array, or when
/// they need more than `budget` bytes of workspace.
PassPointer plan_cached(const Permutation& permutation, int threads, Index budget);

/// The cheapest of the three below, or for a matrix a route that leaves a few rows over.
Route single_route(const Permutation& permutation, const Resources& resources, Cost ceiling);

/// One pass, when two axes of equal extent trade places and the others stay. Otherwise empty.
Route swap_squares(const Permutation& permutation, const Resources& resources);

/// The cheapest Tiling of the permutation, or of its inverse run backward.
Route best_tiling(const Permutation& permutation, const Resources& resources, Cost ceiling);

/// For a matrix of short elements, whatever its extents: three quick passes by way of Bundles.
Route bundled(const Permutation& matrix, const Resources& resources, Cost ceiling);

}  // namespace layout::detail::host
