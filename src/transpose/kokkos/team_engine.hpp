#pragma once

#include <layout/transpose/algorithm.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/kokkos/launch_league.hpp>
#include <layout/transpose/kokkos/workspace.hpp>
#include <layout/transpose/teams/planner/team_plan.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <utility>

namespace layout::detail {
namespace teams {

/// Takes launches to Kokkos teams. They use level-0 scratch only: Kokkos would
/// allocate level 1 for every team that could be resident, which no budget of 5% allows.
template <class ExecutionSpace, class ItsRuntime = RuntimeOf<ExecutionSpace>>
struct TeamLauncher {
  using Runtime = ItsRuntime;

  static Machine machine(const ExecutionSpace& space) { return gpu_machine_of<Runtime>(space); }

  // Defined in team_launcher.hpp.
  static void load(const ExecutionSpace& space, const TeamPlan& plan);
  static void run(const ExecutionSpace& space, const Launch& launch,
                  Action action = Action::launch);
};

}  // namespace teams

/// Runs the moves of a change on Kokkos teams. The constructor does every check and allocation,
/// and loads every kernel.
template <class ExecutionSpace, class Launcher = teams::TeamLauncher<ExecutionSpace>>
class TeamEngine {
 public:
  /// Takes a roomy workspace if it can, and otherwise a modest one. A forced algorithm takes more
  /// only when it must. Throws Refusal.
  TeamEngine(const ExecutionSpace& space, const Moves& moves, Index array_bytes,
             Algorithm algorithm, std::size_t limit_bytes) {
    teams::DeviceChange change{moves, array_bytes, algorithm, limit_bytes,
                               Launcher::machine(space)};
    const auto load = [&](const teams::TeamPlan& plan) { Launcher::load(space, plan); };
    bool may_try = true;
    if constexpr (Runtime::is_gpu) {
      change.device = Runtime::device_of(space);
      // An allocation that fails would overwrite the program's error.
      may_try = Runtime::pending_error() == Runtime::success;
    }
    if (may_try) {
      try {
        take(space, teams::recent_plan(change, teams::Room::roomy, load));
        return;
      } catch (const Refusal&) {
        // If room was not the cause, the same is thrown again.
      }
    }
    take(space, teams::recent_plan(change, teams::Room::modest, load));
  }

  std::size_t workspace_bytes() const { return workspace_.size(); }

  /// One line a step or a move.
  std::string describe() const { return plan_->describe(); }

  /// Queues the work on `space`. `data` may have any alignment. Stops at the first launch that
  /// fails, and throws LaunchFailure.
  void run(const ExecutionSpace& space, std::byte* data) {
    plan_->each_launch(data, workspace_.data(),
                       [&](const teams::Launch& launch) { Launcher::run(space, launch); });
  }

 private:
  using Runtime = typename Launcher::Runtime;

  void take(const ExecutionSpace& space, std::shared_ptr<const teams::TeamPlan> plan) {
    workspace_ = {space, static_cast<std::size_t>(plan->workspace_bytes())};
    plan_ = std::move(plan);
  }

  std::shared_ptr<const teams::TeamPlan> plan_;
  Workspace<ExecutionSpace, Runtime> workspace_;
};

}  // namespace layout::detail
