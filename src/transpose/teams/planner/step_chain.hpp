#pragma once

#include <layout/transpose/geometry/permutation.hpp>

#include <vector>

namespace layout::detail {

/// A cheap chain of batched 2-D transposes that carries out a simplified permutation.
std::vector<Step> chain_of_steps(const Permutation& permutation);

}  // namespace layout::detail
