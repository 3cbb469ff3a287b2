#pragma once

#include <layout/transpose/algorithm.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/kokkos/launchers.hpp>
#include <layout/transpose/kokkos/workspace.hpp>
#include <layout/transpose/teams/planner/team_plan.hpp>

#include <cstddef>
#include <string>
#include <type_traits>
#include <utility>

namespace layout::detail {

/// Runs the moves of a change on Kokkos teams. The constructor does every check and allocation.
template <class ExecutionSpace,
          class Launcher =
              std::conditional_t<runs_on_host<ExecutionSpace>, teams::SoloLauncher<ExecutionSpace>,
                                 teams::TeamLauncher<ExecutionSpace>>>
class TeamEngine {
 public:
  /// Both sizes count all extra memory. `automatic` stays within both; a forced algorithm passes
  /// `preferred_bytes` only when it must, and throws Refusal when it cannot fit `limit_bytes`.
  TeamEngine(const ExecutionSpace& space, const Moves& moves, Algorithm algorithm,
             std::size_t preferred_bytes, std::size_t limit_bytes)
      : TeamEngine(space, teams::TeamPlan(moves, algorithm, machine(space), preferred_bytes,
                                          limit_bytes)) {}

  TeamEngine(const ExecutionSpace& space, teams::TeamPlan plan)
      : plan_(std::move(plan)),
        workspace_(space, static_cast<std::size_t>(plan_.workspace_bytes())) {}

  static teams::Machine machine(const ExecutionSpace& space) { return Launcher::machine(space); }

  std::size_t workspace_bytes() const { return workspace_.size(); }

  /// One line a step or a move.
  std::string describe() const { return plan_.describe(); }

  /// Queues the work on `space`. `data` may have any alignment. On the host, earlier work must be
  /// done.
  void run(const ExecutionSpace& space, std::byte* data) {
    plan_.each_launch(data, workspace_.data(),
                      [&](const teams::Launch& launch) { Launcher::run(space, launch); });
  }

 private:
  teams::TeamPlan plan_;
  Workspace<ExecutionSpace> workspace_;
};

}  // namespace layout::detail
