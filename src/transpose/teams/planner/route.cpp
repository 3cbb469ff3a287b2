#include <layout/transpose/teams/planner/route.hpp>

#include <layout/transpose/teams/kernels/league.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace layout::detail::teams {
namespace {

/// Positions within a team's scratch are 32-bit numbers, with room for padding.
constexpr Index most_team_bytes = Index{16} << 20;

/// Under a tight budget, fewer teams with this much are faster than all of them with less.
constexpr Index least_team_bytes = 4096;

/// Whether an index that the pass computes could pass 32 bits. The bounds are those of Formulas and
/// of the kernels, and the factor of two covers the sums that are added to them.
bool needs_wide_indices(const Pass& pass) {
  const auto exceeds = [](Index first, Index second) { return first > INT32_MAX / 2 / second; };
  const Index gcd = std::gcd(pass.rows, pass.cols);
  if (pass.stage == Stage::slab_vectors) return exceeds(slot_count(pass), 1);
  if (exceeds(pass.rows, pass.cols)) return true;
  if (pass.kernel == Kernel::coarse_rotation) return exceeds(pass.rows, pass.rows);
  if (pass.kernel != Kernel::staged && pass.kernel != Kernel::cycles) return false;
  if (pass.kernel == Kernel::staged && exceeds(pass.held_rows, 1)) return true;
  if (pass.stage == Stage::row_shuffle) return exceeds(pass.cols / gcd, pass.cols / gcd);
  const bool orders_rows = pass.stage == Stage::column_shuffle || pass.stage == Stage::row_order;
  return orders_rows && exceeds(pass.rows / gcd, pass.rows / gcd);
}

/// How long a GPU takes to issue the instructions of a sweep, where memory takes 1. Counted on a
/// simulated V100, as docs/gpu.md describes.
double instruction_time(const Pass& pass) {
  const Index word = word_bytes(nullptr, pass_sizes(pass));
  // The teams of C2R are large and few, and never quite fill the memory bus.
  constexpr double least_for_c2r = 1.3;
  // Its kernels move 2-byte words as bytes.
  const Index narrow = word == 2 ? 1 : std::min<Index>(word, 8);
  // Finding a row's place takes as long as moving eight words of it.
  const auto along_rows = [&](Index cols) {
    const auto strip = static_cast<double>(std::clamp<Index>(cols * pass.size / cache_line, 1, 8));
    return std::max(least_for_c2r, issue_time(25 + 200 / strip, narrow));
  };
  switch (pass.kernel) {
    case Kernel::rows:
    case Kernel::folded_rows:
      return along_rows(pass.cols / std::gcd(pass.rows, pass.cols)) / 2 + along_rows(pass.cols) / 2;
    case Kernel::panels:
    case Kernel::staged:
      return along_rows(pass.width);
    case Kernel::fine_rotation:
      return std::max(least_for_c2r, issue_time(50, narrow));
    default:
      return issue_time(15, word);
  }
}

}  // namespace

MaybeRoute operator+(MaybeRoute first, const MaybeRoute& second) {
  if (!first || !second) return {};
  first->passes.insert(first->passes.end(), second->passes.begin(), second->passes.end());
  first->cost += second->cost;
  return first;
}

bool beats(const MaybeRoute& first, const MaybeRoute& second) {
  return first && (!second || first->cost < second->cost);
}

const MaybeRoute& faster(const MaybeRoute& first, const MaybeRoute& second) {
  return beats(second, first) ? second : first;
}

MaybeRoute undone(MaybeRoute route) {
  if (!route) return {};
  std::reverse(route->passes.begin(), route->passes.end());
  for (Pass& pass : route->passes) pass.inverse = !pass.inverse;
  return route;
}

Index Budget::team_room() const {
  if (machine_.scratch_on_chip) return machine_.scratch_bytes;
  const Index share = std::max(bytes_ / machine_.teams, std::min(bytes_, least_team_bytes));
  return std::min(share / 64 * 64, most_team_bytes);
}

Index Budget::block_room() const {
  return std::min(team_room(), machine_.block_bytes);
}

MaybeRoute Budget::place(Pass pass, Index items, double sweeps, Index run_bytes) const {
  const Index spare = bytes_ - whole_lines(pass.shared_bytes);
  if (spare < 0) return {};
  if (machine_.scratch_on_chip) {
    if (pass.scratch_bytes > machine_.scratch_bytes) return {};
    pass.teams = most_teams;
  } else {
    pass.scratch_bytes = whole_lines(pass.scratch_bytes);
    if (pass.scratch_bytes > std::min(spare, most_team_bytes)) return {};
    pass.teams = std::min(items, machine_.teams);
    if (pass.scratch_bytes > 0) pass.teams = std::min(pass.teams, spare / pass.scratch_bytes);
  }
  if (pass.lanes == 0) pass.lanes = machine_.warp_lanes;
  if (pass.team_lanes == 0) pass.team_lanes = machine_.team_lanes;
  pass.busy_teams = machine_.teams;
  pass.wide = needs_wide_indices(pass);

  double each = waste(machine_, run_bytes);
  if (machine_.scratch_on_chip) each = std::max(each, instruction_time(pass));
  const double idle = static_cast<double>(machine_.teams) /
                      static_cast<double>(std::min({items, pass.teams, machine_.teams}));
  const auto bytes =
      static_cast<double>(pass.batch * pass.rows * pass.cols * pass.size * pass.slices);
  const double launching =
      static_cast<double>(pass.launches) * static_cast<double>(machine_.launch_time);
  return Route{{pass}, bytes * sweeps * each * idle + launching};
}

Pass pass_of_copies(Kernel kernel, const Machine& machine, Index launches, Index shared_bytes,
                    std::function<BoxCopy(Index)> copy) {
  Pass pass;
  pass.kernel = kernel;
  pass.copy = std::move(copy);
  pass.launches = launches;
  pass.teams = most_teams;
  pass.busy_teams = machine.teams;
  pass.team_lanes = machine.team_lanes;
  pass.lanes = machine.warp_lanes;
  pass.scratch_bytes = std::min(padded_block(machine.block_bytes), machine.scratch_bytes);
  pass.shared_bytes = shared_bytes;
  return pass;
}

Pass pass_over(const Step& step, Kernel kernel, Stage stage) {
  Pass pass;
  pass.kernel = kernel;
  pass.stage = stage;
  pass.batch = step.batch;
  pass.rows = step.rows;
  pass.cols = step.cols;
  pass.pitch = pass.size = step.inner_bytes;
  return pass;
}

}  // namespace layout::detail::teams
