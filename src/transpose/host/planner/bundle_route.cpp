#include <layout/transpose/host/passes/tiles/bundle_pass.hpp>
#include <layout/transpose/host/planner/routes.hpp>
#include <layout/transpose/host/planner/tiling.hpp>

#include <algorithm>
#include <optional>

namespace layout::detail::host {
namespace {

/// Of the good slab heights, takes the one with the best mix of long vectors and few leftovers.
std::optional<Bundles> with_best_height(const Step& matrix, Index width,
                                        const Resources& resources) {
  const Index bytes = width * matrix.inner_bytes;
  const Index cols = matrix.cols / width;
  const Index highest = std::min({good_slab_height(bytes, resources), matrix.rows - 1, cols});
  const CostModel model(matrix.bytes(), resources);
  std::optional<Bundles> best;
  Cost least;
  for (Index height = highest; height > std::max<Index>(highest * 3 / 4, 1); --height) {
    const Bundles bundles{matrix, width, height};
    const Cost cost = model.by_height(bundles);
    if (cost < least) {
      least = cost;
      best = bundles;
    }
  }
  return best;
}

Route through(const Bundles& bundles, const Resources& resources, Cost ceiling) {
  const Slabs slabs = bundles.slabs();
  const Step& step = slabs.step;
  const Resources rest{resources.workers, resources.budget - BundlePass::lasting_bytes(bundles)};
  if (rest.budget <= 0) return {};
  const CostModel core(step.bytes(), rest);
  Cost cost = core.slabs(slabs) + core.vectors(slabs.slot_bytes());

  const CostModel whole(bundles.matrix.bytes(), resources);
  int workers = resources.workers;
  while (workers > 1 && !whole.bundles(bundles, workers)) workers /= 2;
  cost = cost + whole.bundles(bundles, workers);
  if (cost >= ceiling) return {};
  const Permutation matrix{{step.batch * step.rows, step.cols}, {1, 0}, step.inner_bytes};
  PassPointer pass = Tiling(matrix, {step.rows, 1}, rest).through_slabs(slabs.spare_bytes);
  return {std::make_unique<BundlePass>(bundles, std::move(pass), workers), cost};
}

}  // namespace

Route bundled(const Permutation& matrix, const Resources& resources, Cost ceiling) {
  const Step step{1, matrix.extents[0], matrix.extents[1], matrix.element_bytes};
  Route best;
  if (step.inner_bytes > tuning::longest_bundled_bytes) return best;
  if (CostModel::least_bundled(step.inner_bytes) >= ceiling) return best;
  for (Index width = tuning::widest_bundle; width > 1; width /= 2) {
    if (width * step.inner_bytes > tuning::longest_bundle_bytes) continue;
    if (const auto bundles = with_best_height(step, width, resources)) {
      best.consider(through(*bundles, resources, std::min(ceiling, best.cost)));
    }
  }
  return best;
}

}  // namespace layout::detail::host
