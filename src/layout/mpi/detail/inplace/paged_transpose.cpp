#include <layout/mpi/detail/inplace/paged_transpose.hpp>

#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/passes/vectors/slab_pass.hpp>
#include <layout/transpose/host/planner/tiling.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>

namespace layout::mpi::detail {
namespace {

/// The CPU engine's slabs of the result, from which the passes are worked out backward.
host::Slabs slabs_to_transpose(const PagedMatrix& matrix) {
  const Step& step = matrix.step;
  return {{step.cols / matrix.vector, matrix.vector, step.rows, step.inner_bytes}};
}

}  // namespace

std::optional<PagedMatrix> as_paged(const Step& matrix, int threads, Index budget) {
  if (matrix.bytes() < threads * host::tuning::most_staged_bytes()) return std::nullopt;
  const host::Resources resources{threads, budget};
  const Index highest =
      std::min({host::good_slab_height(matrix.inner_bytes, resources), matrix.rows, matrix.cols});
  if (highest * matrix.inner_bytes < shortest_paged_vector_bytes) return std::nullopt;
  std::optional<PagedMatrix> best;
  layout::detail::Cost least;
  for (Index height = highest; height > highest * 2 / 3; --height) {
    const Index apart = matrix.cols % height;
    const PagedMatrix paged{
        {1, matrix.rows, matrix.cols - apart, matrix.inner_bytes}, height, threads, budget};
    const host::CostModel model(paged.step.bytes(), resources);
    const host::Slabs slabs = slabs_to_transpose(paged);
    // The columns apart go through passes of their own, with little workspace.
    const layout::detail::Cost cost =
        model.slabs(slabs) + model.vectors(slabs.slot_bytes()) +
        host::three_passes * static_cast<double>(apart) / static_cast<double>(matrix.cols);
    if (cost >= least) continue;
    least = cost;
    best = paged;
  }
  return best;
}

host::PassPointer plan_paged(const PagedMatrix& matrix, const host::Pages& pages) {
  const host::Slabs slabs = slabs_to_transpose(matrix);
  const Step& step = slabs.step;
  // Vector (row, slab) of the matrix is column `row` of that slab.
  host::SlotMap map({{step.batch, 1, step.cols}, {step.cols, step.batch, 1}},
                    host::SlabSlots(slabs));
  map.reverse();
  map.read_from(pages);
  const host::CostModel model(step.bytes(), {matrix.threads, matrix.budget});
  auto tiles = std::make_unique<host::SlabPass>(slabs, matrix.threads);
  tiles->reverse();
  return host::sequence(
      std::make_unique<host::VectorPass>(map, model.vector_layout(slabs.slot_bytes()).value()),
      std::move(tiles));
}

}  // namespace layout::mpi::detail
