#pragma once
// Runs the kernels on Kokkos teams of any size. The library compiles this once for its device.

#include <layout/transpose/kokkos/team_engine.hpp>
#include <layout/transpose/teams/kernels/all.hpp>

namespace layout::detail::teams {

/// The word of a kernel depends on where the array starts, so this goes through the launches for
/// every alignment. Nothing is read or written.
template <class ExecutionSpace, class ItsRuntime>
void TeamLauncher<ExecutionSpace, ItsRuntime>::load(const ExecutionSpace& space,
                                                    const TeamPlan& plan) {
  warm_up<Runtime>(space);
  alignas(widest_word) static std::byte nowhere[2 * widest_word];
  for (Index word = 1; word <= widest_word; word *= 2) {
    plan.each_launch(nowhere + word, nowhere,
                     [&](const Launch& launch) { run(space, launch, Action::load); });
  }
}

template <class ExecutionSpace, class ItsRuntime>
void TeamLauncher<ExecutionSpace, ItsRuntime>::run(const ExecutionSpace& space,
                                                   const Launch& launch, Action action) {
  visit_league(launch, [&](const auto& league) {
    hand_over<Runtime>(space, action, label(launch.pass->kernel), league);
  });
}

}  // namespace layout::detail::teams
