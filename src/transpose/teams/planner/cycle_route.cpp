// Sizes the kernel that moves slots along cycles.

#include <layout/transpose/teams/planner/route.hpp>

#include <algorithm>
#include <cmath>

namespace layout::detail::teams {
namespace {

/// A team numbers the slots of its walks in 32 bits.
constexpr Index furthest_cuts = Index{1} << 20;

/// Splits the slots into parts, and a team into the groups of lanes that move one part each.
void share_out(CyclePass& pass, const Machine& machine) {
  const Index word = word_bytes(nullptr, pass_sizes(pass));
  const Index words_a_lane = words_a_hop(word);
  const Index bytes = panel_bytes(pass);
  const Index most = machine.scratch_on_chip
                         ? std::min(machine.walk_bytes, machine.warp_lanes * words_a_lane * word)
                         : machine.walk_bytes;
  pass.walk_bytes = round_up(ceil_div(bytes, ceil_div(bytes, most)), machine.line_bytes);
  const Index words = std::min(bytes, pass.walk_bytes) / word;
  pass.walk_lanes = 1;
  while (pass.walk_lanes < machine.warp_lanes && pass.walk_lanes * words_a_lane < words)
    pass.walk_lanes *= 2;
  pass.team_lanes =
      std::min(machine.team_lanes, std::max(machine.warp_lanes, tuning::cycle_team_lanes));
  pass.walks_a_team = pass.team_lanes / pass.walk_lanes;
  pass.scratch_bytes = pass.walk_lanes > 1 ? pass.team_lanes : 0;
}

}  // namespace

CyclePass cycle_pass(const Step& step, Stage stage) {
  auto pass = pass_over<CyclePass>(step, Kernel::cycles);
  pass.stage = stage;
  return pass;
}

MaybeRoute cycle_route(CyclePass pass, const Budget& budget) {
  const Machine& machine = budget.machine();
  const Index slots = slot_count(pass);
  const Index bytes = slot_bytes(pass);
  const auto saved_bytes = [&](Index apart) { return pass.batch * ceil_div(slots, apart) * bytes; };

  // The cycles of a square are pairs, which need no cuts.
  const bool pairs = pass.stage == Stage::transpose && pass.rows == pass.cols;
  Index apart = tuning::closest_cuts;
  while (apart < slots && whole_lines(saved_bytes(apart)) > budget.bytes()) apart *= 2;
  const bool cut = !pairs && apart < slots && apart <= furthest_cuts;
  pass.cut_spacing = cut ? apart : 1;
  pass.launches = cut ? 2 : 1;
  pass.shared_bytes = cut ? saved_bytes(apart) : 0;
  share_out(pass, machine);

  const Index run = panel_bytes(pass);
  const Index parts = ceil_div(bytes, run) * ceil_div(run, pass.walk_bytes);
  const Index walks = pass.batch * ceil_div(slots, pass.cut_spacing) * parts;
  const Index stretch = pairs ? 2 : cut ? apart : slots;

  // Every slot lies somewhere new, and is tested for leading a cycle.
  const double hops = std::log2(static_cast<double>(stretch));
  const double sweeps = 1 + static_cast<double>(machine.line_bytes) * (1 + hops / 8) /
                                static_cast<double>(std::min(run, pass.walk_bytes));
  MaybeRoute route = budget.fit(pass, ceil_div(walks, pass.walks_a_team), sweeps, run);
  if (!route) return {};
  // Stretches between cuts have random lengths. The longest is several times the mean.
  const Index longest = pairs ? 2 : std::min(slots, 8 * stretch);
  route->cost =
      std::max(route->cost, static_cast<double>(longest) * static_cast<double>(machine.hop_time));
  return route;
}

}  // namespace layout::detail::teams
