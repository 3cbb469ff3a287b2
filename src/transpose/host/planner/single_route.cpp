#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/passes/tiles/leftover_pass.hpp>
#include <layout/transpose/host/passes/tiles/skinny_pass.hpp>
#include <layout/transpose/host/passes/tiles/square_pass.hpp>
#include <layout/transpose/host/planner/divisors.hpp>
#include <layout/transpose/host/planner/routes.hpp>
#include <layout/transpose/host/planner/tiling.hpp>

#include <algorithm>

namespace layout::detail::host {
namespace {

Route direct(const Permutation& permutation, const Resources& resources, Cost ceiling) {
  Route best = swap_squares(permutation, resources);
  best.consider(best_tiling(permutation, resources, std::min(ceiling, best.cost)));
  return best;
}

/// Transposes all but the last `leftover` rows of a matrix, then inserts those.
Route leaving_out(const Permutation& matrix, Index leftover, const Resources& resources,
                  Cost ceiling) {
  const Step step{1, matrix.extents[0], matrix.extents[1], matrix.element_bytes};
  if (leftover <= 0 || step.rows - leftover < 2) return {};
  if (leftover * step.cols * step.inner_bytes > resources.budget) return {};
  const CostModel model(step.bytes(), resources);
  for (int workers = resources.workers; workers > 0; workers /= 2) {
    const Cost cost = model.leftover_rows(step, leftover, workers);
    if (!cost) continue;
    if (cost + 1 >= ceiling) break;
    return then(direct({{step.rows - leftover, step.cols}, {1, 0}, step.inner_bytes}, resources,
                       ceiling - cost),
                {std::make_unique<LeftoverPass>(step, leftover, workers), cost});
  }
  return {};
}

/// For a matrix whose rows have no good divisor: leaves out a few so that the rest is square, or
/// has one. Of the good slab heights, it takes the highest that leaves few rows out.
Route with_leftover_rows(const Permutation& matrix, const Resources& resources, Cost ceiling) {
  const Index rows = matrix.extents[0];
  Route best = leaving_out(matrix, rows - matrix.extents[1], resources, ceiling);
  ceiling = std::min(ceiling, best.cost);
  if (ceiling <= three_passes) return best;

  const Index row_bytes = matrix.extents[1] * matrix.element_bytes;
  const Index room = resources.budget / resources.workers;
  const Index highest = std::max(good_slab_height(matrix.element_bytes, resources),
                                 std::min(tuning::cached_bytes() / 3, room * 4 / 5) / row_bytes);
  const Index thin = std::max<Index>(1, std::min(room / 8, tuning::cached_bytes()) / row_bytes);
  Index leftover = rows;
  for (Index height = highest; height > highest * 2 / 3 && leftover > thin; --height) {
    if (const Index left = remainder_of(rows, height); left != 0)
      leftover = std::min(leftover, left);
  }
  best.consider(leaving_out(matrix, leftover, resources, ceiling));
  return best;
}

/// For a matrix of few columns: two passes whatever the number of rows.
Route skinny(const Permutation& matrix, const Resources& resources, Cost ceiling) {
  const Step step{1, matrix.extents[0], matrix.extents[1], matrix.element_bytes};
  const CostModel model(step.bytes(), resources);
  const Index room = std::min(tuning::largest_tile_bytes(), resources.budget / resources.workers);
  const Index highest = std::min(step.rows, room / (step.cols * step.inner_bytes));
  Index best_height = 0;
  Cost best_cost = ceiling;
  // Neighbouring heights cost much the same, so after one that fits the search takes a stride.
  for (Index height = highest; height >= step.cols && height > highest / 32; --height) {
    if (step.cols * remainder_of(step.rows, height) > height) continue;
    const Cost moves = model.vectors(height * step.inner_bytes);
    if (tuning::tile_cost + moves >= best_cost) break;
    const Cost cost = model.skinny(step, height) + moves;
    if (cost < best_cost) {
      best_cost = cost;
      best_height = height;
    }
    height -= height / 4;
  }
  if (best_height == 0) return {};
  const Permutation vectors{
      {step.rows / best_height, step.cols}, {1, 0}, best_height * step.inner_bytes};
  return {sequence(std::make_unique<SkinnyPass>(step, best_height, resources.workers),
                   Tiling(vectors, {1, 1}, resources).through_gathered_tiles()),
          best_cost};
}

}  // namespace

Route swap_squares(const Permutation& permutation, const Resources& resources) {
  const int last = permutation.rank() - 1;
  const int first = permutation.axes[last];
  const std::vector<Index>& extents = permutation.extents;
  for (int k = 0; k < last; ++k) {
    if (permutation.axes[k] != (k == first ? last : k)) return {};
  }
  if (extents[first] != extents[last]) return {};
  const Index bytes = permutation.element_bytes;
  const SquareBlocks squares = dense_squares(first > 0 ? extents[0] : 1, extents[last],
                                             first + 1 < last ? extents[first + 1] : 1, bytes);

  const CostModel model(permutation.bytes(), resources);
  Route best;
  for (Index room = tuning::square_tile_bytes(); room >= 4 * bytes; room /= 2) {
    Index edge = tile_edge(room, bytes);
    if (permutation.bytes() <= tuning::cached_squares_bytes())
      edge = even_edge(squares.side, edge, bytes);
    edge = std::min(edge, squares.side);
    const Cost cost = model.squares(edge, bytes, SquarePass::tile_pairs(squares, edge));
    if (cost < best.cost) {
      best = {std::make_unique<SquarePass>(squares, edge, resources.workers), cost};
    }
  }
  return best;
}

Route single_route(const Permutation& permutation, const Resources& resources, Cost ceiling) {
  Route best = direct(permutation, resources, ceiling);
  if (permutation.rank() > 2) return best;
  const Permutation undoing = inverse(permutation);
  for (const auto with_leftovers : {skinny, with_leftover_rows, bundled}) {
    if (std::min(ceiling, best.cost) <= two_passes) break;
    best.consider(with_leftovers(permutation, resources, std::min(ceiling, best.cost)));
    best.consider(backward(with_leftovers(undoing, resources, std::min(ceiling, best.cost))));
  }
  return best;
}

}  // namespace layout::detail::host
