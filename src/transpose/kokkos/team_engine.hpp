#pragma once

#include <layout/transpose/algorithm.hpp>
#include <layout/transpose/base/step.hpp>
#include <layout/transpose/kokkos/gap_job.hpp>
#include <layout/transpose/kokkos/launchers.hpp>
#include <layout/transpose/kokkos/workspace.hpp>
#include <layout/transpose/teams/planner/step_chain.hpp>
#include <layout/transpose/teams/planner/team_plan.hpp>

#include <cstddef>
#include <string>
#include <type_traits>
#include <vector>

namespace layout::detail {

/// Runs a chain of steps on Kokkos teams. The constructor does every check and allocation.
template <class ExecutionSpace,
          class Launcher =
              std::conditional_t<runs_on_host<ExecutionSpace>, teams::SoloLauncher<ExecutionSpace>,
                                 teams::TeamLauncher<ExecutionSpace>>>
class TeamEngine {
 public:
  /// Both sizes count all extra memory. `automatic` stays within both; a forced algorithm passes
  /// `preferred_bytes` only when it must, and throws Refusal when it cannot fit `limit_bytes`.
  TeamEngine(const ExecutionSpace& space, const std::vector<Step>& chain, Algorithm algorithm,
             std::size_t preferred_bytes, std::size_t limit_bytes)
      : TeamEngine(space, teams::TeamPlan(chain, algorithm, Launcher::machine(space),
                                          preferred_bytes, limit_bytes)) {}

  TeamEngine(const ExecutionSpace& space, const Moves& moves, Algorithm algorithm,
             std::size_t preferred_bytes, std::size_t limit_bytes)
      : plan_(chain_in(moves), algorithm, Launcher::machine(space), preferred_bytes, limit_bytes),
        moves_(moves) {
    Index bytes = plan_.workspace_bytes();
    for (const Move& move : moves) {
      const auto* shift = std::get_if<Shift>(&move);
      if (shift == nullptr) continue;
      const auto room = static_cast<Index>(std::min(preferred_bytes, limit_bytes));
      bytes = std::max(bytes, gaps::buffer_bytes(shift->bytes(), room, room));
    }
    workspace_ = {space, static_cast<std::size_t>(bytes)};
  }

  TeamEngine(const ExecutionSpace& space, teams::TeamPlan plan)
      : plan_(std::move(plan)),
        workspace_(space, static_cast<std::size_t>(plan_.workspace_bytes())) {}

  std::size_t workspace_bytes() const { return workspace_.size(); }

  /// One line a step.
  std::string describe() const { return plan_.describe(); }

  /// Queues the work on `space`. `data` may have any alignment. On the host, earlier work must be
  /// done.
  void run(const ExecutionSpace& space, std::byte* data) {
    static const std::string label = "layout::gaps";
    const gaps::RangeLauncher<ExecutionSpace> launch{space, label};
    for (const Move& move : moves_) {
      if (const auto* squares = std::get_if<SquareBlocks>(&move)) {
        gaps::swap_squares<false>(*squares, data, launch);
      } else if (const auto* shift = std::get_if<Shift>(&move)) {
        const auto buffer = static_cast<Index>(workspace_.size() / 8 * 8);
        gaps::run_shift<false>(*shift, data, workspace_.data(), buffer, launch);
      } else {
        permute(space, data);
      }
    }
  }

 private:
  static std::vector<Step> chain_in(const Moves& moves) {
    for (const Move& move : moves) {
      if (const auto* dense = std::get_if<Permutation>(&move)) return chain_of_steps(*dense);
    }
    return {};
  }

  void permute(const ExecutionSpace& space, std::byte* data) {
    for (const teams::Pass& pass : plan_.passes()) {
      for (Index number = 0; number < pass.launches; ++number) {
        Launcher::run(space, {pass, number, data, workspace_.data()});
      }
    }
  }

  teams::TeamPlan plan_;
  Moves moves_{Permutation()};
  Workspace<ExecutionSpace> workspace_;
};

}  // namespace layout::detail
