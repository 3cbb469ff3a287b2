#pragma once

#include <layout/transpose/algorithm.hpp>
#include <layout/transpose/base/step.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/teams/machine.hpp>
#include <layout/transpose/teams/pass.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace layout::detail::teams {

/// The passes that carry out a change on a machine, and the memory that they need.
class TeamPlan {
 public:
  /// `automatic` stays within both sizes. A forced algorithm passes `preferred_bytes` only when it
  /// cannot run in less, and throws Refusal when it cannot run in `limit_bytes`. Only a GPU takes
  /// moves with gaps.
  TeamPlan(const Moves& moves, Algorithm algorithm, const Machine& machine,
           std::size_t preferred_bytes, std::size_t limit_bytes);

  /// The same for a given chain, which leaves out the routes for whole permutations.
  TeamPlan(const std::vector<Step>& chain, Algorithm algorithm, const Machine& machine,
           std::size_t preferred_bytes, std::size_t limit_bytes);

  const std::vector<AnyPass>& passes() const { return passes_; }

  Index launches() const;

  /// The estimate of its time, in the unit of Machine's.
  double cost() const { return cost_; }

  /// One line a step or a move.
  const std::string& describe() const { return text_; }

  /// Main memory for the passes to share. Unless scratch is on chip, each team's follows.
  Index workspace_bytes() const { return workspace_bytes_; }

  /// Calls `run` with each launch, in order.
  template <class Run>
  void each_launch(std::byte* data, std::byte* workspace, const Run& run) const {
    for (const AnyPass& pass : passes_) {
      for (Index number = 0; number < pass->launches; ++number) {
        run(Launch{pass, number, data, workspace});
      }
    }
  }

 private:
  void check(const Machine& machine, Index budget, std::size_t limit_bytes);

  std::vector<AnyPass> passes_;
  std::string text_;
  Index workspace_bytes_ = 0;
  double cost_ = 0;
};

/// The workspace that passes need. Throws Refusal if that is more than `budget`, or if the machine
/// lacks their scratch. Estimates of time choose a route, but only these integers let it run.
Index checked_workspace(const std::vector<AnyPass>& passes, const Machine& machine, Index budget);

/// A change in place on a GPU.
struct DeviceChange {
  const Moves& moves;
  Index array_bytes;
  Algorithm algorithm;
  std::size_t limit_bytes;
  Machine machine;
  int device = 0;
};

/// A modest workspace is 5% of the array, or 2 MiB. A roomy one has up to 32 MiB if that is more,
/// and faster. Both stay within the limit.
enum class Room { modest, roomy };

/// Plans a change and calls `load` with the plan, unless this thread has done both lately.
std::shared_ptr<const TeamPlan> recent_plan(const DeviceChange& change, Room room,
                                            const std::function<void(const TeamPlan&)>& load);

}  // namespace layout::detail::teams
