#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/planner/planner.hpp>
#include <layout/transpose/host/planner/routes.hpp>
#include <layout/transpose/host/planner/tiling.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace layout::detail::host {
namespace {

Route best_route(const Permutation& permutation, const Resources& resources, Cost ceiling);

/// When the first axis stays: finishes one entry before starting the next, while it is in cache.
/// Either each worker takes its own entries, or all share each one.
Route by_entries(const Permutation& permutation, const Resources& resources, bool shared) {
  const Index entries = permutation.extents[0];
  Permutation entry = permutation;
  entry.extents[0] = 1;
  entry = simplified(entry);
  const int takers = shared ? 1 : static_cast<int>(std::min<Index>(entries, resources.workers));
  Route route =
      single_route(entry, shared ? resources : Resources{1, resources.budget / takers}, {});
  if (!route.pass) return {};
  if (entry.bytes() <= tuning::cached_entry_bytes * (shared ? resources.workers : 1) &&
      route.cost > two_passes) {
    route.cost = tuning::tile_cost + (route.cost - tuning::tile_cost) * tuning::cached_pass_cost;
  }
  if (!shared)
    route.cost = route.cost * CostModel(permutation.bytes(), resources).imbalance(entries);
  return {for_each_entry(std::move(route.pass), entries, entry.bytes(), takers), route.cost};
}

/// When no tile fits the extents: first moves the result's last axis to the end, which is a batched
/// transpose, and so may leave rows out. What remains has longer elements. [a][b][c] becomes
/// [b][c][a], and then [c][b][a] as a transpose of elements that are a long.
Route last_axis_first(const Permutation& permutation, const Resources& resources, Cost ceiling) {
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
  Route first = best_route(simplified(step), resources, ceiling - 1);
  if (first.cost + 1 >= ceiling) return {};
  Route second = best_route(rest, resources, ceiling - first.cost);
  return then(std::move(first), std::move(second));
}

Route best_route(const Permutation& permutation, const Resources& resources, Cost ceiling) {
  Route best = single_route(permutation, resources, ceiling);
  const auto to_beat = [&] { return std::min(ceiling, best.cost); };
  if (permutation.axes[0] == 0 && to_beat() > two_passes) {
    // One entry alone is cheaper only if it stays in cache, or is a matrix and can have leftovers.
    const Index entries = permutation.extents[0];
    const Index entry_bytes = permutation.bytes() / entries;
    const bool matrices = permutation.rank() == 3;
    if (matrices || entry_bytes <= tuning::cached_entry_bytes) {
      best.consider(by_entries(permutation, resources, false));
    }
    const bool cached_together = entry_bytes > tuning::cached_entry_bytes &&
                                 entry_bytes <= tuning::cached_entry_bytes * resources.workers;
    if (resources.workers > 1 &&
        (cached_together || (matrices && entries < 8 * resources.workers))) {
      best.consider(by_entries(permutation, resources, true));
    }
  }
  // Elements at least double at each level, which bounds the recursion.
  if (permutation.element_bytes < tuning::long_side_bytes && to_beat() > three_passes) {
    best.consider(last_axis_first(permutation, resources, to_beat()));
  }
  return best;
}

}  // namespace

std::size_t default_workspace(Index array_bytes, int threads) {
  caches();  // Every call asks this first, so a bad override is refused before any plan.
  const Index share = tuning::workspace_share(array_bytes);
  const Index floor = std::min(tuning::workspace_floor, threads * tuning::most_floor_per_thread);
  return static_cast<std::size_t>(std::max({share, floor, threads * tuning::least_per_thread}));
}

PassPointer plan(const Permutation& permutation, int threads, std::size_t budget) {
  const Index bytes = permutation.bytes();
  const auto room = static_cast<Index>(std::min<std::size_t>(budget, SIZE_MAX / 4));
  if (PassPointer pass = plan_cached(permutation, threads, room)) return pass;

  const int all = workers_for(bytes, tuning::bytes_per_thread, threads);
  Route best;
  for (int workers = all; workers > 0; workers /= 4) {
    const Resources resources{workers, room};
    Route route = best_route(permutation, resources, {});
    if (permutation.rank() > 2 && route.cost > three_passes) {
      route.consider(backward(last_axis_first(inverse(permutation), resources, route.cost)));
    }
    route.cost = route.cost * (static_cast<double>(all) / workers);
    if (route.pass && route.pass->workspace_bytes() <= room) best.consider(std::move(route));
    // Under a tight limit, fewer workers with larger tiles may be faster.
    if (workers == 1 || room / workers >= tuning::least_per_thread) break;
    workers = std::max(workers, 4);
  }
  return std::move(best.pass);
}

}  // namespace layout::detail::host
