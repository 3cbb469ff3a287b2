#pragma once

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/host/planner/cost_model.hpp>
#include <layout/transpose/host/planner/route.hpp>

namespace layout::detail::host {

/// The cheapest route that treats a simplified permutation as a whole: a swap of squares, a Tiling,
/// or for a matrix one of those with a few leftover rows, or bundles. May be empty if none costs
/// less than `ceiling`.
Route single_route(const Permutation& permutation, const Resources& resources, Cost ceiling);

}  // namespace layout::detail::host
