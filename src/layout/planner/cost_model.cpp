#include <layout/planner/cost_model.hpp>
#include <layout/transpose/host/block_pass.hpp>
#include <layout/transpose/host/skinny_pass.hpp>
#include <layout/transpose/host/slab_pass.hpp>
#include <layout/transpose/host/square_pass.hpp>
#include <layout/transpose/host/strip_pass.hpp>
#include <layout/transpose/host/tile_pass.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <cmath>

namespace layout::detail::host {
namespace {

double real(Index value) {
  return static_cast<double>(value);
}

}  // namespace

std::optional<VectorLayout> CostModel::vector_layout(Index vector_bytes) const {
  return VectorLayout::within(resources_.budget, bytes_ / vector_bytes, vector_bytes,
                              resources_.workers);
}

double CostModel::vectors(Index vector_bytes) const {
  const std::optional<VectorLayout> layout = vector_layout(vector_bytes);
  if (!layout) return impossible;
  const double start =
      tuning::vector_start_bytes + (layout->flags ? 0 : tuning::leader_search_bytes);
  return 1 + start / real(layout->piece_bytes) + launch();
}

double CostModel::blocks(Index block_bytes) const {
  const Index count = bytes_ / block_bytes;
  return through_scratch(BlockPass::workspace_bytes(block_bytes, count, resources_.workers),
                         block_bytes, std::max(block_bytes, tuning::group_bytes), count);
}

double CostModel::tiles(Index tile_bytes, Index run_bytes) const {
  return through_scratch(TilePass::workspace_bytes(tile_bytes, run_bytes, resources_.workers),
                         tile_bytes, run_bytes, bytes_ / tile_bytes);
}

double CostModel::slabs(Index rows, Index cols, Index element_bytes) const {
  const Index run_bytes = rows * element_bytes;
  const Index tiles = bytes_ / (cols * run_bytes) * ceil_div(cols, rows);
  return launch() + through_scratch(SlabPass::workspace_bytes({1, rows, cols, element_bytes},
                                                              resources_.workers),
                                    rows * run_bytes, run_bytes, tiles);
}

double CostModel::squares(Index tile_edge, Index element_bytes, Index pairs) const {
  const Index run_bytes = tile_edge * element_bytes;
  return through_scratch(0, tile_edge * run_bytes, run_bytes, pairs);
}

double CostModel::skinny(const Step& step, Index height) const {
  const Index slab_bytes = height * step.cols * step.inner_bytes;
  const double carried = real(step.cols * (step.rows % height)) / real(2 * height);
  return launch() + tuning::scratch_copy_cost * carried +
         through_scratch(SkinnyPass::workspace_bytes(step, height, resources_.workers), slab_bytes,
                         slab_bytes, step.rows / height);
}

double CostModel::strip(const Step& step, Index strip, int workers) const {
  if (StripPass::workspace_bytes(step, strip, workers) > resources_.budget) return impossible;
  // Streaming is bound by memory, so it loses less than its share when it runs on fewer threads.
  const double stream = tuning::strip_cost * std::sqrt(real(resources_.workers) / workers);
  // The strip and the workers' heads go through scratch on their own.
  const double aside = real(StripPass::workspace_bytes(step, strip, workers)) / real(bytes_);
  return stream + 2 * tuning::tile_cost * aside + 2 * launch();
}

double CostModel::imbalance(Index items) const {
  return real(round_up(items, resources_.workers)) / real(items);
}

double CostModel::launch() const {
  return resources_.workers > 1 ? tuning::launch_bytes / real(bytes_) : 0;
}

double CostModel::through_scratch(Index workspace, Index tile_bytes, Index run_bytes,
                                  Index tiles) const {
  if (workspace > resources_.budget || tile_bytes > tuning::largest_tile_bytes) return impossible;
  const double excess_mib = real(std::max<Index>(tile_bytes - tuning::cached_tile_bytes, 0)) /
                            real(tuning::kib * tuning::kib);
  const double cost = tuning::tile_cost + tuning::large_tile_cost * excess_mib +
                      tuning::row_start_bytes / real(run_bytes);
  return cost * imbalance(tiles) + launch();
}

}  // namespace layout::detail::host
