// Picks a kernel for each stage of C2R, which kernels/formulas.hpp shows on a small matrix.

#include <layout/transpose/teams/planner/route.hpp>

#include <algorithm>
#include <numeric>

namespace layout::detail::teams {
namespace {

ShufflePass shuffle_pass(const Step& step, Kernel kernel, Stage stage) {
  auto pass = pass_over<ShufflePass>(step, kernel);
  pass.stage = stage;
  pass.size = pass.pitch;
  return pass;
}

/// Cuts the elements so that `count` slices fit `room`, and a block if they can stay long.
void slice(ShufflePass& pass, Index count, Index room, const Machine& machine) {
  const Index wanted = std::max(machine.block_bytes / count, 4 * machine.panel_bytes);
  const Index most = std::min(wanted, room / count);
  if (pass.pitch <= std::max(most, tuning::least_slice_bytes)) return;
  pass.size = std::max(most / 16 * 16, tuning::least_slice_bytes);
  pass.slices = pass.pitch / pass.size;
}

/// Fits a pass with `items` items of work a slice, and a second for what its slices leave over.
MaybeRoute fit_slices(ShufflePass pass, const Budget& budget, Index items, double sweeps,
                      Index run) {
  const auto fit = [&] {
    const Index run_bytes = pass.size == pass.pitch ? run * pass.size : pass.size;
    // Staged slices take turns in the workspace. All others run side by side.
    if (pass.kernel != Kernel::staged) {
      return budget.fit(pass, items * pass.slices, sweeps, run_bytes);
    }
    ShufflePass in_turns = pass;
    in_turns.launches *= pass.slices;
    return budget.fit(in_turns, items, sweeps, run_bytes);
  };
  MaybeRoute route = fit();
  if (pass.pitch % pass.size == 0) return route;
  pass.offset = pass.slices * pass.size;
  pass.size = pass.pitch - pass.offset;
  pass.slices = 1;
  return route + fit();
}

MaybeRoute rows_in_scratch(const Step& step, const Budget& budget) {
  ShufflePass pass = shuffle_pass(step, Kernel::rows, Stage::row_shuffle);
  slice(pass, step.cols, budget.team_room(), budget.machine());
  const Index all_rows = step.batch * step.rows;
  pass.width = step.cols;
  pass.height = std::clamp<Index>(budget.block_room() / (step.cols * pass.size), 1, all_rows);
  pass.scratch_bytes = pass.height * step.cols * pass.size;
  return fit_slices(pass, budget, ceil_div(all_rows, pass.height), 1, pass.height * step.cols);
}

MaybeRoute folded_rows(const Step& step, const Budget& budget) {
  const Index gcd = std::gcd(step.rows, step.cols);
  const Index row_bytes = step.cols * step.inner_bytes;
  const Index border_bytes = (gcd - 1) * row_bytes;
  const Machine& machine = budget.machine();
  const Index band_bytes = machine.scratch_on_chip
                               ? whole_lines(border_bytes)
                               : whole_lines(border_bytes) + whole_lines(row_bytes);
  const Index bands = std::min({machine.teams, step.rows / gcd, budget.bytes() / band_bytes});
  if (step.batch > 1 || bands == 0) return {};

  ShufflePass pass = shuffle_pass(step, Kernel::folded_rows, Stage::row_shuffle);
  pass.band_rows = step.rows / bands;
  const Index items = step.rows / pass.band_rows;
  pass.launches = 2;
  pass.scratch_bytes = row_bytes;
  pass.shared_bytes = items * border_bytes;
  const double borders = static_cast<double>(gcd - 1) / static_cast<double>(pass.band_rows);
  return budget.fit(pass, items, 1 + borders, row_bytes / gcd);
}

MaybeRoute panels(const Step& step, Stage stage, const Budget& budget) {
  ShufflePass pass = shuffle_pass(step, Kernel::panels, stage);
  slice(pass, step.rows, budget.team_room(), budget.machine());
  const Index column_bytes = step.rows * pass.size;
  const Index long_width =
      std::min(budget.machine().panel_bytes / pass.size, budget.team_room() / column_bytes);
  const Index block_width = budget.block_room() / column_bytes;
  pass.width = std::clamp<Index>(std::max(long_width, block_width), 1, step.cols);
  pass.height = step.rows * std::clamp<Index>(block_width / step.cols, 1, step.batch);
  pass.scratch_bytes = pass.height * pass.width * pass.size;
  const Index items =
      ceil_div(step.batch * step.rows, pass.height) * ceil_div(step.cols, pass.width);
  return fit_slices(pass, budget, items, 1,
                    pass.width == step.cols ? pass.height * step.cols : pass.width);
}

MaybeRoute staged(const Step& step, Stage stage, const Budget& budget) {
  const Index room = budget.bytes() / 64 * 64;
  const Index length = stage == Stage::row_shuffle ? step.cols : step.rows;
  ShufflePass pass = shuffle_pass(step, Kernel::staged, stage);
  slice(pass, length, room, budget.machine());
  const Index lines = room / (length * pass.size);
  if (lines == 0) return {};
  const Index all_rows = step.batch * step.rows;
  if (stage == Stage::row_shuffle) {
    pass.round_cols = step.cols;
    pass.round_rows = std::min(lines, all_rows);
  } else {
    pass.round_cols = std::min(lines, step.cols);
    pass.round_rows = step.rows * std::clamp<Index>(lines / step.cols, 1, step.batch);
  }
  pass.shared_bytes = pass.round_rows * pass.round_cols * pass.size;
  pass.launches = 2 * ceil_div(all_rows, pass.round_rows) * ceil_div(step.cols, pass.round_cols);

  const Index block = std::max<Index>(budget.machine().block_bytes / pass.size, 1);
  pass.width = std::min(block, pass.round_cols);
  pass.height = block / pass.width;
  const Index items =
      ceil_div(pass.round_rows, pass.height) * ceil_div(pass.round_cols, pass.width);
  // One sweep copies back and one gathers. A column's gather uses one element of each cache line.
  const double gather = stage == Stage::column_shuffle ? 32 / static_cast<double>(pass.size) : 1;
  return fit_slices(pass, budget, items, 2 + gather, pass.round_cols);
}

/// Columns that a stage rotates alike come in groups of this many.
Index alike_columns(const Step& step, Stage stage) {
  return stage == Stage::rotation ? step.cols / std::gcd(step.rows, step.cols) : 1;
}

/// Scratch for a fine rotation: its ring, and the rows set aside.
Index ring_bytes(Index ring_rows, Index width, Index size) {
  return (ring_rows + width - 1) * round_up(width, 2) * size;
}

/// The least ring, a power of two, that moves as many rows at a time as wait in it.
Index least_ring(Index width) {
  Index rows = 2;
  while (rows < 2 * width) rows *= 2;
  return rows;
}

/// A rotation pass whose panels are as near `panel_bytes` as scratch allows.
ShufflePass panel_pass(const Step& step, Stage stage, Index panel_bytes, const Budget& budget) {
  const Index room = budget.team_room();
  ShufflePass pass = shuffle_pass(step, Kernel::fine_rotation, stage);
  slice(pass, 2 * tuning::least_window_rows, room, budget.machine());
  Index width = std::min({panel_bytes / pass.size, step.cols, step.rows});
  while (width > 1 && ring_bytes(least_ring(width), width, pass.size) > room) width /= 2;
  pass.width = std::max<Index>(width, 1);
  return pass;
}

MaybeRoute fine_rotation(const Step& step, ShufflePass pass, const Budget& budget) {
  const Machine& machine = budget.machine();
  const Index width = pass.width;
  // A panel whose columns rotate alike needs nothing more.
  const Index alike = alike_columns(step, pass.stage);
  if (alike % width == 0) return Route{};
  pass.height = least_ring(width);
  const Index room = std::min(budget.team_room(), 3 * machine.block_bytes / 2);
  while (pass.height < step.rows && ring_bytes(2 * pass.height, width, pass.size) <= room) {
    pass.height *= 2;
  }
  pass.scratch_bytes = ring_bytes(pass.height, width, pass.size);

  // Few panels are cut into bands, as far as the workspace holds their borders.
  const Index panels = step.batch * ceil_div(step.cols, width);
  const Index border_bytes = panels * pass.slices * (width - 1) * width * pass.size;
  const Index spare =
      budget.bytes() / 64 * 64 - (machine.scratch_on_chip ? 0 : machine.teams * room);
  const Index wanted = ceil_div((machine.scratch_on_chip ? 4 : 1) * machine.teams, panels);
  const Index bands = std::min({wanted, step.rows / pass.height, spare / border_bytes});
  pass.band_rows = ceil_div(step.rows, std::max<Index>(bands, 1));
  if (bands > 1 && step.rows / (step.rows / bands) == bands) pass.band_rows = step.rows / bands;
  const Index made = step.rows / pass.band_rows;
  if (made > 1) {
    pass.launches = 2;
    pass.shared_bytes = made * border_bytes;
  }
  const double share = std::min(1.0, static_cast<double>(width) / static_cast<double>(alike));
  const double borders = static_cast<double>(made * width) / static_cast<double>(step.rows);
  const Index run = width == step.cols ? pass.height * width : width;
  return fit_slices(pass, budget, panels * made, share * (made > 1 ? 1 + borders : 1), run);
}

/// On a CPU a thread rotates a panel in windows that it can prefetch, and whole rows then move.
MaybeRoute rotation_then_rows(const Step& step, Stage stage, const Budget& budget) {
  const ShufflePass fine = panel_pass(step, stage, budget.machine().panel_bytes, budget);
  ShufflePass coarse = fine;
  coarse.kernel = Kernel::coarse_rotation;
  const Index row_bytes = coarse.width * coarse.size;
  coarse.height = std::clamp<Index>(budget.block_room() / row_bytes / 2, 1, step.rows);
  coarse.scratch_bytes = 2 * coarse.height * row_bytes;
  const Index items = step.batch * ceil_div(step.cols, coarse.width);
  MaybeRoute route =
      fit_slices(coarse, budget, items, 1, coarse.width) + fine_rotation(step, fine, budget);
  if (stage == Stage::rotation) return route;
  return route + cycle_route(cycle_pass(step, Stage::row_order), budget);
}

/// On a GPU the rotation of the panels is part of their moves along cycles. That saves a pass, and
/// shares a panel among many teams.
MaybeRoute panels_along_cycles(const Step& step, Stage stage, const Budget& budget) {
  CyclePass moves = cycle_pass(step, stage);
  moves.panel_cols = alike_columns(step, stage);
  MaybeRoute best = cycle_route(moves, budget);
  for (const Index part : {1, 2}) {
    const ShufflePass fine = panel_pass(step, stage, budget.machine().panel_bytes / part, budget);
    moves.panel_cols = fine.width;
    best = faster(best, fine_rotation(step, fine, budget) + cycle_route(moves, budget));
  }
  return best;
}

MaybeRoute column_stage(const Step& step, Stage stage, const Budget& budget) {
  const MaybeRoute in_place = budget.machine().scratch_on_chip
                                  ? panels_along_cycles(step, stage, budget)
                                  : rotation_then_rows(step, stage, budget);
  return faster(faster(panels(step, stage, budget), in_place), staged(step, stage, budget));
}

}  // namespace

MaybeRoute c2r_route(const Step& step, const Budget& budget) {
  MaybeRoute rows = faster(rows_in_scratch(step, budget), staged(step, Stage::row_shuffle, budget));
  if (std::gcd(step.rows, step.cols) > 1) {
    rows = faster(column_stage(step, Stage::rotation, budget) + rows, folded_rows(step, budget));
  }
  return rows + column_stage(step, Stage::column_shuffle, budget);
}

}  // namespace layout::detail::teams
