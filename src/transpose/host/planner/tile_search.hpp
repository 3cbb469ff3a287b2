#pragma once

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/host/planner/cost_model.hpp>

namespace layout::detail::host {

/// The cheapest Tiling of a simplified permutation, or of its inverse run backward. Empty unless it
/// costs less than `ceiling`.
Route best_tiling(const Permutation& permutation, const Resources& resources, Cost ceiling);

}  // namespace layout::detail::host
