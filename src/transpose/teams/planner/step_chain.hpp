#pragma once

#include <layout/transpose/geometry/permutation.hpp>

#include <vector>

namespace layout::detail {

/// A cheap chain of batched 2-D transposes that carries out a simplified permutation. A step
/// exchanges two neighbouring groups of axes, so abc becomes cba by way of bca or of bac, say.
std::vector<Step> chain_of_steps(const Permutation& permutation);

}  // namespace layout::detail
