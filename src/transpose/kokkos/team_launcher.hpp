#pragma once
// Runs the kernels on Kokkos teams of any size. The library compiles this once for its device.

#include <layout/transpose/kokkos/launchers.hpp>
#include <layout/transpose/teams/kernels/all.hpp>

namespace layout::detail::teams {

template <class ExecutionSpace>
void TeamLauncher<ExecutionSpace>::run(const ExecutionSpace& space, const Launch& launch) {
  visit_league(
      launch, [&](const auto& league) { launch_league(space, label(launch.pass.kernel), league); });
}

}  // namespace layout::detail::teams
