#include <layout/transpose/teams/planner/route.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace layout::detail::teams {
namespace {

/// Positions within a team's scratch are 32-bit numbers, with room for padding.
constexpr Index most_team_bytes = Index{16} << 20;

/// Whether a product could pass 32 bits. The factor of two covers the sums that are added to it.
bool exceeds(Index first, Index second) {
  return first > INT32_MAX / 2 / second;
}

/// The same for the product in Formulas that inverts a stage.
bool inverse_exceeds(const MatrixPass& pass, Stage stage) {
  if (stage == Stage::rotation || stage == Stage::transpose) return false;
  const Index extent = stage == Stage::row_shuffle ? pass.cols : pass.rows;
  const Index reduced = extent / std::gcd(pass.rows, pass.cols);
  return exceeds(reduced, reduced);
}

bool needs_wide_indices(const CyclePass& pass) {
  if (pass.stage == Stage::slab_vectors) return exceeds(slot_count(pass), 1);
  return exceeds(pass.rows, pass.cols) || inverse_exceeds(pass, pass.stage);
}

bool needs_wide_indices(const ShufflePass& pass) {
  if (exceeds(pass.rows, pass.cols)) return true;
  if (pass.kernel == Kernel::coarse_rotation) return exceeds(pass.rows, pass.rows);
  return pass.kernel == Kernel::staged &&
         (exceeds(pass.round_rows, 1) || inverse_exceeds(pass, pass.stage));
}

/// How long a GPU takes to issue the instructions of a sweep, where memory takes 1.
double instruction_time(const ShufflePass& pass) {
  const Index widest = word_bytes(nullptr, pass_sizes(pass));
  const Index word = widest == 2 ? 1 : std::min<Index>(widest, 8);  // Only these are compiled.
  const auto time = [&](double instructions) {
    return std::max(tuning::least_c2r_time, issue_time(instructions, word));
  };
  const auto along_rows = [&](Index cols) {
    const auto strip = static_cast<double>(std::clamp<Index>(cols * pass.size / cache_line, 1, 8));
    return time(tuning::for_a_shuffled_word + tuning::for_a_shuffled_row / strip);
  };
  if (pass.kernel == Kernel::fine_rotation) return time(tuning::for_a_rotated_word);
  if (pass.kernel == Kernel::panels || pass.kernel == Kernel::staged) return along_rows(pass.width);
  return along_rows(pass.cols / std::gcd(pass.rows, pass.cols)) / 2 + along_rows(pass.cols) / 2;
}

/// What a Budget needs to know of a pass.
struct Effort {
  Index bytes;
  double instruction_time;
  bool wide = false;
};

Effort effort_of(const AnyPass& any) {
  const auto& matrices = static_cast<const MatrixPass&>(*any);
  const Index elements = matrices.batch * matrices.rows * matrices.cols;
  const auto time = [](Index sizes) {
    return issue_time(tuning::for_a_word, word_bytes(nullptr, sizes));
  };
  if (const auto* pass = any.if_is<ShufflePass>()) {
    return {elements * pass->size * pass->slices, instruction_time(*pass),
            needs_wide_indices(*pass)};
  }
  if (const auto* pass = any.if_is<CyclePass>()) {
    return {elements * pass->pitch, time(pass_sizes(*pass)), needs_wide_indices(*pass)};
  }
  return {elements * matrices.pitch, time(matrices.pitch)};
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
  for (AnyPass& pass : route->passes) pass->inverse = !pass->inverse;
  return route;
}

Index Budget::team_room() const {
  if (machine_.scratch_on_chip) return machine_.scratch_bytes;
  const Index share = std::max(bytes_ / machine_.teams, std::min(bytes_, tuning::least_team_bytes));
  return std::min(share / 64 * 64, most_team_bytes);
}

Index Budget::block_room() const {
  return std::min(team_room(), machine_.block_bytes);
}

MaybeRoute Budget::fit(AnyPass pass, Index items, double sweeps, Index run_bytes) const {
  const Index spare = bytes_ - whole_lines(pass->shared_bytes);
  if (spare < 0) return {};
  if (machine_.scratch_on_chip) {
    if (pass->scratch_bytes > machine_.scratch_bytes) return {};
    pass->teams = most_teams;
  } else {
    pass->scratch_bytes = whole_lines(pass->scratch_bytes);
    if (pass->scratch_bytes > std::min(spare, most_team_bytes)) return {};
    pass->teams = std::min(items, machine_.teams);
    if (pass->scratch_bytes > 0) pass->teams = std::min(pass->teams, spare / pass->scratch_bytes);
  }
  pass->warp_lanes = machine_.warp_lanes;
  if (pass->team_lanes == 0) pass->team_lanes = machine_.team_lanes;
  pass->busy_teams = machine_.teams;
  const Effort effort = effort_of(pass);
  pass->wide = effort.wide;

  double each = waste(machine_, run_bytes);
  if (machine_.scratch_on_chip) each = std::max(each, effort.instruction_time);
  const double idle = static_cast<double>(machine_.teams) /
                      static_cast<double>(std::min({items, pass->teams, machine_.teams}));
  const auto bytes = static_cast<double>(effort.bytes);
  const double launching =
      static_cast<double>(pass->launches) * static_cast<double>(machine_.launch_time);
  return Route{{pass}, bytes * sweeps * each * idle + launching};
}

CopyListPass pass_of_copies(Kernel kernel, const Machine& machine, Index launches,
                            Index shared_bytes, std::function<CopyLaunch(Index)> copy) {
  CopyListPass pass;
  pass.kernel = kernel;
  pass.copy = std::move(copy);
  pass.launches = launches;
  pass.teams = most_teams;
  pass.busy_teams = machine.teams;
  pass.team_lanes = machine.team_lanes;
  pass.warp_lanes = machine.warp_lanes;
  pass.scratch_bytes = tile_scratch(machine);
  pass.shared_bytes = shared_bytes;
  return pass;
}

}  // namespace layout::detail::teams
