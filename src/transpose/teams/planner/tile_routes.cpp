// Sizes the kernels that move tiles.

#include <layout/transpose/teams/planner/route.hpp>

#include <algorithm>
#include <cmath>

namespace layout::detail::teams {
namespace {

/// The most rows a slab can have when `held` rows must hold one slab and the leftover rows. A
/// multiple of `whole` lets vectors move as wide words, and is preferred when it costs little.
Index rows_a_slab(Index rows, Index held, Index whole) {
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
  auto pass = pass_over<FixedTilePass>(step, Kernel::small_matrices);
  const Index size = pass.sizes = step.inner_bytes;
  const Index matrix_bytes = step.rows * step.cols * size;
  pass.words = {size,
                1,
                {{step.cols, size, step.rows * size},
                 {step.rows, step.cols * size, size},
                 {step.batch, matrix_bytes, matrix_bytes}}};
  pass.tile = {size, step.cols, step.rows, 1};
  const Index fitting =
      std::clamp<Index>(budget.block_room() / tile_bytes(pass.words, pass.tile), 1, step.batch);
  const Index matrices = std::min(fitting, ceil_div(step.batch, budget.machine().teams));
  pass.tile.at(row_axis + 1) = matrices;
  pass.scratch_bytes = tile_bytes(pass.words, pass.tile);
  // Beyond the level-0 limit a CPU's walk down a column would miss its cache.
  if (pass.scratch_bytes > std::min(budget.machine().scratch_bytes, most_tile_bytes)) return {};
  return budget.fit(pass, ceil_div(step.batch, matrices), 1, pass.scratch_bytes);
}

MaybeRoute square_route(const Step& step, const Budget& budget) {
  if (step.rows != step.cols || step.inner_bytes > most_tile_bytes) return {};
  const Index line = step.cols * step.inner_bytes;
  const Runs batch{step.inner_bytes, 1, {step.batch}, {step.rows * line}};
  return square_route(SquareBlocks{batch, step.rows, line, step.inner_bytes}, budget);
}

MaybeRoute square_route(const SquareBlocks& squares, const Budget& budget) {
  const Runs& batch = squares.batch;
  const Index side = squares.side;
  constexpr std::size_t first_of_batch = 3;
  if (batch.rank > copy_rank - int{first_of_batch}) return {};
  WordCopy words(batch.run_bytes, 1,
                 {{side, squares.col_stride, squares.row_stride},
                  {side, squares.row_stride, squares.col_stride}});
  for (int k = 0; k < batch.rank; ++k)
    words.add({batch.extents[k], batch.strides[k], batch.strides[k]});

  // A team holds two tiles. Longer elements go through them in slices.
  const Index room = std::min(budget.team_room(), padded_block(budget.machine().block_bytes)) / 2;
  TileExtents tile;
  tile.fill(1);
  tile[0] = std::min(batch.run_bytes, std::max(room / widest_word * widest_word, widest_word));
  const auto grow = [&](std::size_t axis, std::size_t partner, Index most) {
    for (TileExtents larger = tile; tile[axis] < most; tile = larger) {
      larger[axis] = larger[partner] = std::min(2 * tile[axis], most);
      if (tile_bytes(words, larger) > room) return;
    }
  };
  grow(column_axis, row_axis, side);
  const Index edge = tile[row_axis];
  Index layers = ceil_div(batch.run_bytes, tile[0]) * batch.count();
  // Small matrices share a tile.
  for (std::size_t k = first_of_batch; edge == side && k < tile_rank && k < to_size(words.rank);
       ++k) {
    const Index extent = words.axes[k].extent;
    grow(k, k, std::min(extent, layers / budget.machine().teams));
    layers = layers / extent * ceil_div(extent, tile[k]);
  }
  if (layers > UINT32_MAX) return {};

  auto pass =
      pass_over<FixedTilePass>({batch.count(), side, side, batch.run_bytes}, Kernel::square_tiles);
  pass.scratch_bytes = 2 * tile_bytes(words, tile);
  pass.sizes = sizes_of(words) | tile[0];
  words.axes[column_axis].extent = words.axes[row_axis].extent = edge;
  pass.words = words;
  pass.tile = tile;
  const Index tiles = ceil_div(side, edge);
  return budget.fit(pass, layers * tiles * (tiles / 2 + 1), 1, 2 * edge * tile[0]);
}

MaybeRoute slab_route(const Step& step, const Budget& budget, const RowOrder& row_order) {
  const Machine& machine = budget.machine();
  const Index size = step.inner_bytes;
  const Index for_tiles = machine.scratch_on_chip
                              ? 0
                              : std::min(budget.bytes() / 2, machine.teams * machine.block_bytes);
  const Index held = (budget.bytes() - for_tiles) / 64 * 64 / (step.cols * size);
  if (held == 0) return {};

  auto pass = pass_over<SlabRoundsPass>(step, Kernel::slabs);
  pass.row_order = row_order;
  pass.slab_rows = rows_a_slab(step.rows, held, machine.line_bytes / word_bytes(nullptr, size));
  pass.matrices_a_round = std::clamp<Index>(held / step.rows, 1, step.batch);
  const Index slabs = step.rows / pass.slab_rows;
  if (slabs > INT32_MAX) return {};
  pass.shared_bytes =
      pass.matrices_a_round * (pass.slab_rows + step.rows % pass.slab_rows) * step.cols * size;
  pass.launches = ceil_div(step.batch, pass.matrices_a_round) * (slabs + 2);

  const Index room =
      machine.scratch_on_chip ? tile_scratch(machine) : Budget(machine, for_tiles).block_room();
  pass.scratch_bytes = std::max(room, widest_word);
  // A tile has runs of about its edge, and on one side the next tile continues them.
  const auto edge = static_cast<Index>(std::sqrt(static_cast<double>(pass.scratch_bytes * size)));
  const Index run = std::max(std::min(2 * edge, pass.slab_rows * size), size);
  const Index items = ceil_div(4 * pass.shared_bytes, pass.scratch_bytes);
  MaybeRoute route = budget.fit(pass, items, 1 + 1 / static_cast<double>(slabs), run);
  if (slabs == 1 && row_order.rows == 1) return route;

  CyclePass vectors = cycle_pass(step, Stage::slab_vectors);
  vectors.slab_rows = pass.slab_rows;
  vectors.row_order = row_order;
  return route + cycle_route(vectors, budget);
}

}  // namespace layout::detail::teams
