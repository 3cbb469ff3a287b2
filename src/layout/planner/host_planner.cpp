#include <layout/planner/host_planner.hpp>
#include <layout/planner/tile_search.hpp>
#include <layout/transpose/host/block_pass.hpp>
#include <layout/transpose/host/composite_passes.hpp>
#include <layout/transpose/host/square_pass.hpp>
#include <layout/transpose/host/strip_pass.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace layout::detail::host {
namespace {

/// No route of two or three passes costs less than these, so a cheaper one ends the search.
constexpr double two_passes = tuning::tile_cost + 1;
constexpr double three_passes = two_passes + 1;

Route best_route(const Permutation& permutation, const Resources& resources);

Route backward(Route route) {
  if (route.pass) route.pass->reverse();
  return route;
}

Route then(Route first, Route second) {
  if (!first.pass || !second.pass) return {};
  return {sequence(std::move(first.pass), std::move(second.pass)), first.cost + second.cost};
}

/// The edge of the largest square tile of at most `tile_bytes`, in whole cache lines if it can be.
Index tile_edge(Index tile_bytes, Index element_bytes) {
  const Index elements = tile_bytes / element_bytes;
  const auto edge = static_cast<Index>(std::sqrt(static_cast<double>(elements)));
  const Index per_line = cache_line / std::gcd(cache_line, element_bytes);
  return edge >= per_line ? edge - edge % per_line : edge;
}

/// One pass, when two axes of equal extent trade places and the others stay.
Route swap_squares(const Permutation& permutation, const Resources& resources) {
  const int last = permutation.rank() - 1;
  const int first = permutation.axes[last];
  const std::vector<Index>& extents = permutation.extents;
  for (int k = 0; k < last; ++k) {
    if (permutation.axes[k] != (k == first ? last : k)) return {};
  }
  if (extents[first] != extents[last]) return {};
  const Squares squares{first > 0 ? extents[0] : 1, extents[last],
                        first + 1 < last ? extents[first + 1] : 1, permutation.element_bytes};

  const CostModel model(permutation.bytes(), resources);
  Route best;
  for (Index room = tuning::square_tile_bytes; room >= 4 * squares.element_bytes; room /= 2) {
    const Index edge = std::min(squares.extent, tile_edge(room, squares.element_bytes));
    const double cost =
        model.squares(edge, squares.element_bytes, SquarePass::tile_pairs(squares, edge));
    if (cost < best.cost) {
      best = {std::make_unique<SquarePass>(squares, edge, resources.workers), cost};
    }
  }
  return best;
}

Route direct(const Permutation& permutation, const Resources& resources) {
  Route best = swap_squares(permutation, resources);
  best.consider(best_tiling(permutation, resources));
  return best;
}

/// Transposes all but the last `strip` rows of a matrix, then inserts those.
Route leaving_out(const Permutation& matrix, Index strip, const Resources& resources) {
  const Step step{1, matrix.extents[0], matrix.extents[1], matrix.element_bytes};
  if (strip <= 0 || step.rows - strip < 2) return {};
  const CostModel model(step.bytes(), resources);
  for (int workers = resources.workers; workers > 0; workers /= 2) {
    const double cost = model.strip(step, strip, workers);
    if (cost == impossible) continue;
    return then(direct({{step.rows - strip, step.cols}, {1, 0}, step.inner_bytes}, resources),
                {std::make_unique<StripPass>(step, strip, workers), cost});
  }
  return {};
}

/// For a matrix whose rows have no good divisor: leaves out a few so that the rest is square, or
/// has one. Of the good slab heights, it takes the highest that leaves a thin strip.
Route with_strip(const Permutation& matrix, const Resources& resources) {
  const Index rows = matrix.extents[0];
  const Index row_bytes = matrix.extents[1] * matrix.element_bytes;
  const Index room = resources.budget / resources.workers;
  const Index highest = std::max(
      tile_edge(std::min(2 * tuning::cached_tile_bytes, room * 2 / 5), matrix.element_bytes),
      std::min(tuning::cached_tile_bytes, room * 4 / 5) / row_bytes);
  const Index thin = std::max<Index>(1, room / 2 / row_bytes);
  Index strip = rows;
  for (Index height = highest; height > highest / 2 && strip > thin; --height) {
    if (rows % height != 0) strip = std::min(strip, rows % height);
  }
  Route best = leaving_out(matrix, strip, resources);
  best.consider(leaving_out(matrix, rows - matrix.extents[1], resources));
  return best;
}

/// Routes for the whole array at once, with at most one strip.
Route whole(const Permutation& permutation, const Resources& resources) {
  Route best = direct(permutation, resources);
  if (permutation.rank() == 2 && best.cost > two_passes) {
    best.consider(with_strip(permutation, resources));
    best.consider(backward(with_strip(inverse(permutation), resources)));
  }
  return best;
}

/// When the first axis stays: finishes one entry before starting the next, while it is in cache.
/// Either each worker takes its own entries, or all share each one.
Route by_entries(const Permutation& permutation, const Resources& resources, bool shared) {
  const Index entries = permutation.extents[0];
  Permutation entry = permutation;
  entry.extents[0] = 1;
  entry = simplified(entry);
  const int takers = shared ? 1 : static_cast<int>(std::min<Index>(entries, resources.workers));
  Route route = whole(entry, shared ? resources : Resources{1, resources.budget / takers});
  if (!route.pass) return {};
  if (entry.bytes() <= tuning::cached_entry_bytes * (shared ? resources.workers : 1) &&
      route.cost > two_passes) {
    route.cost = tuning::tile_cost + (route.cost - tuning::tile_cost) * tuning::cached_pass_cost;
  }
  if (!shared) route.cost *= CostModel(permutation.bytes(), resources).imbalance(entries);
  return {for_each_entry(std::move(route.pass), entries, entry.bytes(), takers), route.cost};
}

/// When no tile fits the extents: first moves the result's last axis to the end, which is a batched
/// transpose that a strip can serve. What remains has longer elements.
Route last_axis_first(const Permutation& permutation, const Resources& resources) {
  const int moved = permutation.axes.back();
  Permutation step = permutation;
  std::iota(step.axes.begin(), step.axes.end(), 0);
  std::rotate(step.axes.begin() + moved, step.axes.begin() + moved + 1, step.axes.end());
  Permutation rest = inverse(step);
  for (int k = 0; k < rest.rank(); ++k) {
    const int axis = permutation.axes[k];
    rest.axes[k] = axis == moved ? rest.rank() - 1 : axis - (axis > moved ? 1 : 0);
  }
  rest = simplified(rest);
  if (rest.rank() == 0) return {};
  return then(best_route(simplified(step), resources), best_route(rest, resources));
}

Route best_route(const Permutation& permutation, const Resources& resources) {
  Route best = whole(permutation, resources);
  if (permutation.axes[0] == 0 && best.cost > two_passes) {
    best.consider(by_entries(permutation, resources, false));
    if (resources.workers > 1) best.consider(by_entries(permutation, resources, true));
  }
  // Elements at least double at each level, which bounds the recursion.
  const bool short_elements = permutation.element_bytes < tuning::long_side_bytes;
  if (short_elements && best.cost > three_passes) {
    best.consider(last_axis_first(permutation, resources));
  }
  return best;
}

/// A small array goes once through scratch, with no search.
PassPointer as_one_block(const Permutation& permutation) {
  Axes axes(permutation.extents.size());
  Index from = permutation.element_bytes;
  Index to = from;
  for (int k = permutation.rank() - 1; k >= 0; --k) {
    axes[k].extent = permutation.extents[k];
    axes[k].from = std::exchange(from, from * permutation.extents[k]);
    axes[permutation.axes[k]].to = std::exchange(to, to * permutation.extents[permutation.axes[k]]);
  }
  return std::make_unique<BlockPass>(std::move(axes), permutation.element_bytes, 1, 1);
}

}  // namespace

std::size_t default_workspace(Index array_bytes, int threads) {
  const auto share = static_cast<Index>(tuning::workspace_share * static_cast<double>(array_bytes));
  const Index floor = std::min(tuning::workspace_floor, threads * tuning::most_floor_per_thread);
  return static_cast<std::size_t>(std::max({share, floor, threads * tuning::least_per_thread}));
}

PassPointer plan(const Permutation& permutation, int threads, std::size_t budget) {
  const Index bytes = permutation.bytes();
  const auto room = static_cast<Index>(std::min<std::size_t>(budget, SIZE_MAX / 4));
  const int all = static_cast<int>(std::clamp<Index>(bytes / tuning::bytes_per_thread, 1, threads));
  if (bytes < 2 * tuning::bytes_per_thread && BlockPass::workspace_bytes(bytes, 1, 1) <= room) {
    return as_one_block(permutation);
  }

  Route best;
  for (int workers = all; workers > 0; workers /= 4) {
    const Resources resources{workers, room};
    Route route = best_route(permutation, resources);
    if (permutation.rank() > 2 && route.cost > three_passes) {
      route.consider(backward(last_axis_first(inverse(permutation), resources)));
    }
    route.cost *= static_cast<double>(all) / workers;
    best.consider(std::move(route));
    // Under a tight limit, fewer workers with larger tiles may be faster.
    if (workers == 1 || room / workers >= tuning::least_per_thread) break;
    workers = std::max(workers, 4);
  }
  return std::move(best.pass);
}

}  // namespace layout::detail::host
