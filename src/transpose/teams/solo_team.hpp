#pragma once

#include <layout/transpose/teams/pass.hpp>

#include <cstddef>

namespace layout::detail::teams {

/// Runs the share of team `rank` on the calling thread. Teams on a CPU have one thread, so their
/// kernels are compiled once, into the library.
void run_solo(const Launch& launch, Index rank, std::byte* scratch);

}  // namespace layout::detail::teams
