// A tile that only grows along its runs may be short on every axis, and then its lanes spend most
// of their instructions on finding their strips. This finds an axis to make long first.

#include <layout/transpose/teams/planner/route.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::teams {
namespace {

/// The bytes of a tile that lie together on one side.
Index run_in(const TilePlan& plan, const TileSide& side, Index word) {
  Index run = word;
  for (int turn = 0; turn < plan.tiled_rank; ++turn) {
    for (int axis = 0; axis < plan.tiled_rank; ++axis) {
      if (side.digits[axis].stride == to_size(run)) run *= plan.grid[axis].extent;
    }
  }
  return run;
}

/// In sweeps. In so short a launch, only about half of the instructions overlap with memory.
double time_of(const CopyLaunch& copy, const Pass& pass, const Machine& machine) {
  const Index word = std::min<Index>(word_of(copy, nullptr), 8);
  const TilePlan plan = tiles_of(copy, tile_limits(pass), word);
  Index instructions = tuning::for_a_tile;
  double memory = 0;
  for (const TileSide* side : {&plan.from, &plan.to}) {
    memory += waste(machine, run_in(plan, *side, word) / 2 + 1) / 2;
    if (copy.has_long_runs && side == &plan.from) continue;
    const Index words = ceil_div(plan.grid[side->along].extent, side->spacing);
    instructions += ceil_div(side->strips, plan.lanes) *
                    (tuning::for_a_strip + tuning::for_a_digit * plan.tiled_rank +
                     tuning::for_a_tile_word * words);
  }
  Index bytes = 1;
  for (const Index extent : whole(copy.words)) bytes *= std::max<Index>(extent, 1);
  return memory +
         issue_time(static_cast<double>(instructions * plan.lanes * plan.tiles), bytes) / 2;
}

}  // namespace

CopyListPass with_strip_axis(CopyListPass pass, Index typical, const Machine& machine) {
  CopyLaunch launch = pass.copy(typical);
  int best = launch.words.strip_axis;
  double least = time_of(launch, pass, machine);
  for (int axis = 1; axis < launch.words.rank; ++axis) {
    launch.words.strip_axis = axis;
    if (const double time = time_of(launch, pass, machine); time < least) {
      least = time;
      best = axis;
    }
  }
  pass.copy = [each = std::move(pass.copy), best](Index number) {
    CopyLaunch copy = each(number);
    copy.words.strip_axis = best;
    return copy;
  };
  return pass;
}

}  // namespace layout::detail::teams
