// Sizes the kernels that move tiles.

#include <layout/transpose/teams/planner/route.hpp>

#include <layout/transpose/teams/kernels/matrices.hpp>

#include <algorithm>
#include <cmath>

namespace layout::detail::teams {
namespace {

/// Scratch for a tile of the pass's matrices.
Index matrices_bytes(const Pass& pass) {
  return tile_bytes(matrices_box(pass, 1), matrices_tile(pass, 1));
}

/// The most rows a slab can have when `held` rows must hold one slab and the leftover rows. A
/// multiple of `whole` lets vectors move as wide words, and is preferred when it costs little.
Index slab_rows(Index rows, Index held, Index whole) {
  if (rows <= held) return rows;
  const auto fits = [&](Index each) { return each > 0 && each + rows % each <= held; };
  // Equal slabs leave fewer rows over than there are slabs, which is usually few enough.
  constexpr Index tries = 64;
  const Index fewest = ceil_div(rows, held);
  for (Index slabs = fewest; slabs <= fewest + fewest / 8 && slabs < fewest + tries; ++slabs) {
    if (const Index each = rows / slabs / whole * whole; fits(each)) return each;
  }
  for (Index slabs = fewest; slabs < std::min(fewest + tries, rows); ++slabs) {
    if (fits(rows / slabs)) return rows / slabs;
  }
  return ceil_div(held, 2);
}

}  // namespace

MaybeRoute small_route(const Step& step, const Budget& budget) {
  Pass pass = pass_over(step, Kernel::small_matrices, Stage::transpose);
  pass.height = step.rows;
  pass.width = step.cols;
  const Index matrices =
      std::clamp<Index>(budget.block_room() / matrices_bytes(pass), 1, step.batch);
  pass.group = std::min(matrices, ceil_div(step.batch, budget.machine().teams));
  pass.scratch_bytes = matrices_bytes(pass);
  // Beyond the level-0 limit a CPU's walk down a column would miss its cache.
  if (pass.scratch_bytes > std::min(budget.machine().scratch_bytes, most_tile_bytes)) return {};
  return budget.place(pass, ceil_div(step.batch, pass.group), 1, pass.scratch_bytes);
}

MaybeRoute square_route(const Step& step, const Budget& budget) {
  if (step.rows != step.cols || step.inner_bytes > most_tile_bytes) return {};
  const Index room = std::min(budget.team_room(), padded_block(budget.machine().block_bytes)) / 2;
  Pass pass = pass_over(step, Kernel::square_tiles, Stage::transpose);
  for (Pass larger = pass; matrices_bytes(larger) <= room && pass.width < step.rows;) {
    pass = larger;
    larger.height = larger.width = std::min(2 * pass.width, step.rows);
  }
  pass.scratch_bytes = 2 * matrices_bytes(pass);
  const Index tiles = ceil_div(step.rows, pass.width);
  return budget.place(pass, step.batch * tiles * (tiles / 2 + 1), 1, 2 * pass.width * pass.size);
}

MaybeRoute slab_route(const Step& step, const Budget& budget, const Step& row_order) {
  const Machine& machine = budget.machine();
  const Index size = step.inner_bytes;
  const Index for_tiles = machine.scratch_on_chip
                              ? 0
                              : std::min(budget.bytes() / 2, machine.teams * machine.block_bytes);
  const Index held = (budget.bytes() - for_tiles) / 64 * 64 / (step.cols * size);
  if (held == 0) return {};

  Pass pass = pass_over(step, Kernel::slabs, Stage::slab_vectors);
  pass.row_order = row_order;
  pass.held_rows = slab_rows(step.rows, held, machine.line_bytes / word_bytes(nullptr, size));
  pass.group = std::clamp<Index>(held / step.rows, 1, step.batch);
  const Index slabs = step.rows / pass.held_rows;
  if (slabs > INT32_MAX) return {};
  pass.shared_bytes = pass.group * (pass.held_rows + step.rows % pass.held_rows) * step.cols * size;
  pass.launches = ceil_div(step.batch, pass.group) * (slabs + 2);

  const Index room = machine.scratch_on_chip
                         ? std::min(padded_block(machine.block_bytes), machine.scratch_bytes)
                         : Budget(machine, for_tiles).block_room();
  pass.scratch_bytes = std::max(room, widest_word);
  // A tile has runs of about its edge, and on one side the next tile continues them.
  const auto edge = static_cast<Index>(std::sqrt(static_cast<double>(pass.scratch_bytes * size)));
  const Index run = std::max(std::min(2 * edge, pass.held_rows * size), size);
  const Index items = ceil_div(4 * pass.shared_bytes, pass.scratch_bytes);
  MaybeRoute route = budget.place(pass, items, 1 + 1 / static_cast<double>(slabs), run);
  if (slabs == 1 && row_order.rows == 1) return route;

  Pass vectors = pass_over(step, Kernel::cycles, Stage::slab_vectors);
  vectors.held_rows = pass.held_rows;
  vectors.row_order = row_order;
  return route + cycle_route(vectors, budget);
}

}  // namespace layout::detail::teams
