// Sizes the kernels that move tiles.

#include <layout/transpose/teams/planner/route.hpp>

#include <layout/transpose/teams/kernels/matrices.hpp>

#include <algorithm>
#include <cmath>
#include <memory>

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
  const Index line = step.cols * step.inner_bytes;
  const Runs batch{step.inner_bytes, 1, {step.batch}, {step.rows * line}};
  return square_route(SquareBlocks{batch, step.rows, line, step.inner_bytes}, budget);
}

MaybeRoute square_route(const SquareBlocks& squares, const Budget& budget) {
  const Runs& batch = squares.batch;
  const Index side = squares.side;
  constexpr std::size_t first_of_batch = 3;
  if (batch.rank > box_rank - int{first_of_batch}) return {};
  Box box(batch.run_bytes, 1,
          {{side, squares.col_stride, squares.row_stride},
           {side, squares.row_stride, squares.col_stride}});
  for (int k = 0; k < batch.rank; ++k)
    box.add({batch.extents[k], batch.strides[k], batch.strides[k]});

  // A team holds two tiles. Longer elements go through them in pieces.
  const Index room = std::min(budget.team_room(), padded_block(budget.machine().block_bytes)) / 2;
  TileExtents tile;
  tile.fill(1);
  tile[0] = std::min(batch.run_bytes, std::max(room / widest_word * widest_word, widest_word));
  const auto grow = [&](std::size_t axis, std::size_t partner, Index most) {
    for (TileExtents larger = tile; tile[axis] < most; tile = larger) {
      larger[axis] = larger[partner] = std::min(2 * tile[axis], most);
      if (tile_bytes(box, larger) > room) return;
    }
  };
  grow(column_axis, row_axis, side);
  const Index edge = tile[row_axis];
  Index layers = ceil_div(batch.run_bytes, tile[0]) * batch.count();
  // Small matrices share a tile.
  for (std::size_t k = first_of_batch; edge == side && k < tile_rank && k < to_size(box.rank);
       ++k) {
    const Index extent = box.axes[k].extent;
    grow(k, k, std::min(extent, layers / budget.machine().teams));
    layers = layers / extent * ceil_div(extent, tile[k]);
  }
  if (layers > UINT32_MAX) return {};

  Pass pass = pass_over({batch.count(), side, side, batch.run_bytes}, Kernel::square_tiles,
                        Stage::transpose);
  pass.height = pass.width = edge;
  pass.scratch_bytes = 2 * tile_bytes(box, tile);
  const Index sizes = sizes_of(box) | tile[0];
  box.axes[column_axis].extent = box.axes[row_axis].extent = edge;
  pass.squares = std::make_shared<const SquareTiles>(SquareTiles{box, tile, sizes});
  const Index tiles = ceil_div(side, edge);
  return budget.place(pass, layers * tiles * (tiles / 2 + 1), 1, 2 * edge * tile[0]);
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
