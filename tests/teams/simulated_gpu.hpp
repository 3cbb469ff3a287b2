#pragma once
// Runs the device kernels with every lane of every team as a coroutine. A lane runs alone from one
// barrier to the next, which is the most lopsided schedule that a GPU may choose. Take any two
// lanes that touch the same word between two barriers: running the lanes forwards and backwards
// tries both orders of the pair, so a race that can change the result does.
//
// Teams, lanes and scratch come from the League that the real launcher hands to Kokkos, and must
// obey the rules of a CUDA policy.

#include <layout/transpose/teams/planner/copy_plan.hpp>
#include <layout/transpose/teams/planner/team_plan.hpp>

#include <cstddef>
#include <set>
#include <string>
#include <vector>

namespace layout::test {

struct LaneOrder {
  bool backwards = false;       ///< Lanes and teams.
  std::string dropped_barrier;  ///< A "file:line" whose barrier does nothing.
};

/// Runs passes on `data`. Returns the "file:line" of every barrier that it reached. Throws if a
/// launch breaks a rule, if a kernel leaves its scratch or workspace, or if part of a team misses a
/// barrier.
std::set<std::string> simulate(const std::vector<detail::teams::AnyPass>& passes,
                               const detail::teams::Machine& machine, std::byte* data,
                               const LaneOrder& order);

/// The same for a copy of words.
void simulate(const detail::StridedCopy& copy, const detail::teams::Machine& machine, std::byte* to,
              const std::byte* from, const LaneOrder& order);

/// The number of teams in one launch of a pass.
int league_size(const detail::teams::AnyPass& pass, detail::Index number);

}  // namespace layout::test
