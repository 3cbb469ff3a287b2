#include <layout/transpose/host/planner/paged_route.hpp>

#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/passes/vectors/slab_pass.hpp>
#include <layout/transpose/host/planner/tiling.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>

namespace layout::detail::host {
namespace {

/// The slabs of the result, from which the passes are worked out backward.
Slabs slabs_of(const PagedMatrix& matrix) {
  const Step& step = matrix.step;
  return {{step.cols / matrix.vector, matrix.vector, step.rows, step.inner_bytes}};
}

}  // namespace

std::optional<PagedMatrix> as_paged(const Step& matrix, int threads, Index budget) {
  if (matrix.bytes() < threads * tuning::most_staged_bytes()) return std::nullopt;
  const Resources resources{threads, budget};
  const Index highest =
      std::min({good_slab_height(matrix.inner_bytes, resources), matrix.rows, matrix.cols});
  if (highest * matrix.inner_bytes < tuning::shortest_paged_vector_bytes) return std::nullopt;
  std::optional<PagedMatrix> best;
  Cost least;
  for (Index height = highest; height > highest * 2 / 3; --height) {
    const Index apart = matrix.cols % height;
    const PagedMatrix paged{{1, matrix.rows, matrix.cols - apart, matrix.inner_bytes}, height};
    const CostModel model(paged.step.bytes(), resources);
    const Slabs slabs = slabs_of(paged);
    // The columns apart go through passes of their own, with little workspace.
    const Cost cost = model.slabs(slabs) + model.vectors(slabs.slot_bytes()) +
                      three_passes * static_cast<double>(apart) / static_cast<double>(matrix.cols);
    if (cost >= least) continue;
    least = cost;
    best = paged;
  }
  return best;
}

PassPointer plan_paged(const PagedMatrix& matrix, const Pages& pages, int threads, Index budget) {
  const Slabs slabs = slabs_of(matrix);
  const Step& step = slabs.step;
  // Vector (row, slab) of the matrix is column `row` of that slab.
  SlotMap map({{step.batch, 1, step.cols}, {step.cols, step.batch, 1}}, SlabSlots(slabs));
  map.reverse();
  map.read_from(pages);
  const CostModel model(step.bytes(), {threads, budget});
  auto tiles = std::make_unique<SlabPass>(slabs, threads);
  tiles->reverse();
  return sequence(
      std::make_unique<VectorPass>(map, model.vector_layout(slabs.slot_bytes()).value()),
      std::move(tiles));
}

}  // namespace layout::detail::host
