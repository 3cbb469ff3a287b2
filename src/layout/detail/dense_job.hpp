#pragma once

#include <layout/transpose/algorithm.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/host/planner/planner.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/team_engine.hpp>
#include <layout/transpose/kokkos/workspace.hpp>
#include <layout/transpose/teams/planner/step_chain.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

namespace layout::detail {

/// A planned permutation with its workspace: the engine that suits the execution space and the
/// algorithm, ready to run any number of times.
template <class ExecutionSpace>
class DenseJob {
 public:
  /// What an array takes at most when there is no cap. On a device, 5%, or 2 MiB for a small one.
  static std::size_t preferred_bytes([[maybe_unused]] const ExecutionSpace& space, Index bytes) {
    if constexpr (runs_on_host<ExecutionSpace>) {
      return host::default_workspace(bytes, usable_threads(space));
    } else {
      return static_cast<std::size_t>(std::max(bytes / 20, Index{2} << 20));
    }
  }

  /// Throws Refusal when the workspace does not fit `workspace_limit` or cannot be allocated.
  DenseJob(const ExecutionSpace& space, const Permutation& permutation, Algorithm algorithm,
           std::size_t workspace_limit, std::size_t most_preferred = SIZE_MAX) {
    const Permutation simple = simplified(permutation);
    if (simple.rank() == 0) return;
    const std::size_t preferred = std::min(preferred_bytes(space, simple.bytes()), most_preferred);
    if constexpr (runs_on_host<ExecutionSpace>) {
      if (algorithm == Algorithm::automatic || algorithm == Algorithm::tiled) {
        pass_ = host::plan(simple, usable_threads(space), std::min(preferred, workspace_limit));
      }
      if (pass_) {
        workspace_ = {space, static_cast<std::size_t>(pass_->workspace_bytes())};
        return;
      }
      if (algorithm == Algorithm::tiled) {
        throw Refusal("Algorithm::tiled needs " + std::to_string(host::least_workspace) +
                      " bytes of workspace, and workspace_limit is " +
                      std::to_string(workspace_limit) +
                      ". Raise the limit or use Algorithm::automatic.");
      }
    }
    teams_ = std::make_unique<TeamEngine<ExecutionSpace>>(space, chain_of_steps(simple), algorithm,
                                                          preferred, workspace_limit);
  }

  std::size_t workspace_bytes() const {
    return teams_ ? teams_->workspace_bytes() : workspace_.size();
  }

  /// One line a step.
  std::string describe() const {
    if (teams_) return teams_->describe();
    return pass_ ? pass_->describe() : "nothing moves\n";
  }

  void run(const ExecutionSpace& space, void* data) {
    if constexpr (runs_on_host<ExecutionSpace>) {
      if (pass_) pass_->run(workers_of(space), static_cast<std::byte*>(data), workspace_.data());
    }
    if (teams_) teams_->run(space, static_cast<std::byte*>(data));
  }

 private:
  host::PassPointer pass_;
  Workspace<ExecutionSpace> workspace_;
  std::unique_ptr<TeamEngine<ExecutionSpace>> teams_;
};

}  // namespace layout::detail
