#pragma once

#include <layout/transpose/algorithm.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/host/planner/planner.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/team_pass.hpp>
#include <layout/transpose/kokkos/workspace.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>

namespace layout::detail {

/// Runs the CPU's passes on a host instance. The constructors do every check and allocation, and
/// throw Refusal.
template <class ExecutionSpace>
class HostEngine {
 public:
  /// For a simplified permutation that moves something.
  HostEngine(const ExecutionSpace& space, const Permutation& permutation, Algorithm algorithm,
             std::size_t limit)
      : pass_(plan_dense(space, permutation, algorithm, preferred(space, permutation.bytes()),
                         limit)),
        workspace_(space, static_cast<std::size_t>(pass_->workspace_bytes())) {}

  HostEngine(const ExecutionSpace& space, const StridedCopy& change, Index capacity_bytes,
             Algorithm algorithm, std::size_t limit) {
    const std::size_t wanted = preferred(space, volume(change.axes) * change.from_bytes);
    pass_ = host::plan_in_place(change, capacity_bytes, usable_threads(space),
                                std::min(wanted, limit), {}, [&](const Permutation& dense) {
                                  return plan_dense(space, dense, algorithm, wanted, limit);
                                });
    if (pass_) workspace_ = {space, static_cast<std::size_t>(pass_->workspace_bytes())};
  }

  std::size_t workspace_bytes() const { return workspace_.size(); }
  std::string describe() const {
    return pass_ ? pass_->describe() + host::describe_kernels() : "nothing moves\n";
  }

  void run(const ExecutionSpace& space, std::byte* data) const {
    detail::fence(space);  // The calling thread does small passes itself.
    if (pass_) pass_->run(workers_of(space), data, workspace_.data());
  }

 private:
  static std::size_t preferred(const ExecutionSpace& space, Index bytes) {
    return host::default_workspace(bytes, usable_threads(space));
  }

  /// The team engine serves forced algorithms, and a limit too low for any tile.
  static host::PassPointer plan_dense(const ExecutionSpace& space, const Permutation& permutation,
                                      Algorithm algorithm, std::size_t wanted, std::size_t limit) {
    if (algorithm == Algorithm::automatic || algorithm == Algorithm::tiled) {
      auto pass = host::plan(permutation, usable_threads(space), std::min(wanted, limit));
      if (pass) return pass;
    }
    if (algorithm == Algorithm::tiled) {
      throw Refusal("Algorithm::tiled needs " + std::to_string(host::least_workspace) +
                    " bytes of workspace, and workspace_limit is " + std::to_string(limit) +
                    ". Raise the limit or use Algorithm::automatic.");
    }
    return std::make_unique<TeamPass>(
        permutation, algorithm, teams::SoloLauncher<ExecutionSpace>::machine(space), wanted, limit);
  }

  host::PassPointer pass_;
  Workspace<ExecutionSpace> workspace_;
};

}  // namespace layout::detail
