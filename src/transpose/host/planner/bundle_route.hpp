#pragma once

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/host/planner/cost_model.hpp>

namespace layout::detail::host {

/// For a matrix of short elements, whatever its extents: three quick passes by way of Bundles.
/// Looks only for routes that cost less than `ceiling`.
Route bundled(const Permutation& matrix, const Resources& resources, Cost ceiling);

}  // namespace layout::detail::host
