#pragma once

#include <cstddef>
#include <vector>

namespace layout::mpi::detail {

/// `ranks_along` with its zeros filled in, so that its product is `ranks`. As few ranks as can be
/// are left with nothing, then the grid is as square as can be, and then earlier axes get more.
/// Throws Refusal.
std::vector<int> process_grid(const std::vector<std::size_t>& extents,
                              const std::vector<int>& ranks_along, int ranks);

}  // namespace layout::mpi::detail
