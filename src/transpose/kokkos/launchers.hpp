#pragma once
// The two ways a launch reaches Kokkos. Each launcher describes its machine, and runs.

#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/launch_league.hpp>
#include <layout/transpose/teams/planner/team_plan.hpp>
#include <layout/transpose/teams/solo_team.hpp>

namespace layout::detail::teams {

/// Teams of one thread, for CPUs. Their scratch is part of the workspace: a TeamPolicy's belongs to
/// the instance, and serves neither two callers at once nor one inside a parallel region.
template <class ExecutionSpace>
struct SoloLauncher {
  static Machine machine(const ExecutionSpace& space) {
    return cpu_machine(usable_threads(space), usable_scratch<ExecutionSpace>());
  }

  static void run(const ExecutionSpace& space, const Launch& launch) {
    run_solo(workers_of(space), launch);
  }
};

/// Teams of many threads, for GPUs. They use level-0 scratch only: Kokkos would
/// allocate level 1 for every team that could be resident, which no budget of 5% allows.
template <class ExecutionSpace>
struct TeamLauncher {
  static Machine machine(const ExecutionSpace& space) { return gpu_machine_of(space); }

  /// Defined in team_launcher.hpp.
  static void run(const ExecutionSpace& space, const Launch& launch);
};

}  // namespace layout::detail::teams
