// A tile that only grows along its runs may be short on every axis, and then its lanes spend most
// of their instructions on finding their strips. This finds an axis to make long first.

#include <layout/transpose/teams/planner/route.hpp>

#include <layout/transpose/teams/kernels/box_copies.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::teams {
namespace {

// Instructions of a lane, counted on a simulated V100.
constexpr Index for_a_tile = 120, for_a_strip = 20, for_a_digit = 12, for_a_word = 8;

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
double time_of(const BoxCopy& copy, const Pass& pass, const Machine& machine) {
  const Index word = std::min<Index>(word_of(copy, nullptr), 8);
  const TilePlan plan = plan_copy(copy, pass, word);
  Index instructions = for_a_tile;
  double memory = 0;
  for (const TileSide* side : {&plan.from, &plan.to}) {
    memory += waste(machine, run_in(plan, *side, word) / 2 + 1) / 2;
    if (copy.has_long_runs && side == &plan.from) continue;
    const Index words = ceil_div(plan.grid[side->along].extent, side->spacing);
    instructions += ceil_div(side->strips, plan.lanes) *
                    (for_a_strip + for_a_digit * plan.tiled_rank + for_a_word * words);
  }
  Index bytes = 1;
  for (const Index extent : whole(copy.box)) bytes *= std::max<Index>(extent, 1);
  return memory +
         issue_time(static_cast<double>(instructions * plan.lanes * plan.tiles), bytes) / 2;
}

}  // namespace

Pass with_strip_axis(Pass pass, const Machine& machine) {
  BoxCopy typical = pass.copy(pass.launches / 2);
  int best = typical.box.strip_axis;
  double least = time_of(typical, pass, machine);
  for (int axis = 1; axis < typical.box.rank; ++axis) {
    typical.box.strip_axis = axis;
    if (const double time = time_of(typical, pass, machine); time < least) {
      least = time;
      best = axis;
    }
  }
  pass.copy = [each = std::move(pass.copy), best](Index number) {
    BoxCopy copy = each(number);
    copy.box.strip_axis = best;
    return copy;
  };
  return pass;
}

}  // namespace layout::detail::teams
