// Sizes the kernel that moves slots along cycles.

#include <layout/transpose/teams/planner/route.hpp>

#include <layout/transpose/teams/kernels/words.hpp>

#include <algorithm>
#include <cmath>

namespace layout::detail::teams {
namespace {

/// Saving one slot in this many costs little, and leaves stretches that are still short.
constexpr Index closest_cuts = 16;

/// A team numbers the slots of its walks in 32 bits.
constexpr Index furthest_cuts = Index{1} << 20;

/// Splits the slots into pieces, and a team into the groups of lanes that move one piece each.
void share_out(Pass& pass, const Machine& machine) {
  const Index word = word_bytes(nullptr, pass_sizes(pass));
  const Index words_a_lane = words_a_hop(word);
  const Index bytes = panel_bytes(pass);
  const Index most = machine.scratch_on_chip
                         ? std::min(machine.walk_bytes, machine.warp_lanes * words_a_lane * word)
                         : machine.walk_bytes;
  pass.width = round_up(ceil_div(bytes, ceil_div(bytes, most)), machine.line_bytes);
  const Index words = std::min(bytes, pass.width) / word;
  pass.lanes = 1;
  while (pass.lanes < machine.warp_lanes && pass.lanes * words_a_lane < words) pass.lanes *= 2;
  // A team lasts as long as its longest stretch, so it is small.
  pass.team_lanes = std::min(machine.team_lanes, std::max<Index>(machine.warp_lanes, 64));
  pass.group = pass.team_lanes / pass.lanes;
  pass.scratch_bytes = pass.lanes > 1 ? pass.team_lanes : 0;
}

}  // namespace

MaybeRoute cycle_route(Pass pass, const Budget& budget) {
  const Machine& machine = budget.machine();
  const Index slots = slot_count(pass);
  const Index bytes = slot_bytes(pass);
  const auto saved_bytes = [&](Index apart) { return pass.batch * ceil_div(slots, apart) * bytes; };

  // The cycles of a square are pairs, which need no cuts.
  const bool pairs = pass.stage == Stage::transpose && pass.rows == pass.cols;
  Index apart = closest_cuts;
  while (apart < slots && whole_lines(saved_bytes(apart)) > budget.bytes()) apart *= 2;
  const bool cut = !pairs && apart < slots && apart <= furthest_cuts;
  pass.height = cut ? apart : 1;
  pass.launches = cut ? 2 : 1;
  pass.shared_bytes = cut ? saved_bytes(apart) : 0;
  share_out(pass, machine);

  const Index run = panel_bytes(pass);
  const Index pieces = ceil_div(bytes, run) * ceil_div(run, pass.width);
  const Index walks = pass.batch * ceil_div(slots, pass.height) * pieces;
  const Index stretch = pairs ? 2 : cut ? apart : slots;

  // Every slot lies somewhere new, and is tested for leading a cycle.
  const double hops = std::log2(static_cast<double>(stretch));
  const double sweeps = 1 + static_cast<double>(machine.line_bytes) * (1 + hops / 8) /
                                static_cast<double>(std::min(run, pass.width));
  MaybeRoute route = budget.place(pass, ceil_div(walks, pass.group), sweeps, run);
  if (!route) return {};
  // Stretches between cuts have random lengths. The longest is several times the mean.
  const Index longest = pairs ? 2 : std::min(slots, 8 * stretch);
  route->cost =
      std::max(route->cost, static_cast<double>(longest) * static_cast<double>(machine.hop_time));
  return route;
}

}  // namespace layout::detail::teams
