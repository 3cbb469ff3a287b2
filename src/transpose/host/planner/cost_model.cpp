#include <layout/transpose/host/passes/tiles/leftover_pass.hpp>
#include <layout/transpose/host/passes/tiles/skinny_pass.hpp>
#include <layout/transpose/host/passes/tiles/square_pass.hpp>
#include <layout/transpose/host/passes/tiles/tile_pass.hpp>
#include <layout/transpose/host/passes/vectors/slab_pass.hpp>
#include <layout/transpose/host/passes/vectors/spread_pass.hpp>
#include <layout/transpose/host/planner/cost_model.hpp>
#include <layout/transpose/host/planner/divisors.hpp>
#include <layout/transpose/host/simd/simd.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <cmath>

namespace layout::detail::host {
namespace {

double real(Index value) {
  return static_cast<double>(value);
}

/// The cost of working on more than the second-level cache holds.
double overflow(Index bytes) {
  return tuning::overflow_cost * real(std::max<Index>(bytes - tuning::cached_bytes(), 0)) /
         real(caches().second);
}

/// The larger the array, the less of its page tables is in cache.
double vector_start(Index array_bytes) {
  const double doublings = std::log2(real(array_bytes) / tuning::cached_tables_bytes);
  return tuning::vector_start_bytes +
         tuning::vector_start_growth * std::clamp(doublings, 0.0, tuning::most_doublings);
}

bool fills_registers(Index element_bytes) {
  if (element_bytes == 3 || element_bytes == 6) return kernels()->transposes_triples();
  return element_bytes <= 16 && (element_bytes & (element_bytes - 1)) == 0;
}

/// What it costs to transpose elements this short, over long ones.
double shuffles(Index element_bytes) {
  if (fills_registers(element_bytes)) {
    return (element_bytes % 3 == 0 ? tuning::padded_element_bytes
                                   : tuning::register_element_bytes) /
           real(element_bytes);
  }
  return std::max(tuning::single_element_bytes / real(element_bytes) - tuning::hidden_cost, 0.0);
}

/// The first tile of each slab shifts on its own, and the leftover columns go through scratch.
double slab_ends(const Step& slab) {
  return tuning::slab_end_cost * real(slab.rows + 2 * remainder_of(slab.cols, slab.rows)) /
         real(slab.cols);
}

/// Rows shift by up to the size of the leftover rows, and a long shift lands on lines no longer in
/// cache.
double far_shifts(const Step& matrix, Index leftover) {
  const Index mean_shift = leftover * matrix.cols * matrix.inner_bytes / 2;
  return std::min(overflow(tuning::cached_bytes() + mean_shift), tuning::far_shift_cost);
}

/// For `bytes` that are set aside and fetched again, as a share of the array.
double set_aside(Index bytes, Index array_bytes) {
  const Index fresh = std::max<Index>(bytes - tuning::recycled_bytes, 0);
  return (2 * tuning::tile_cost * real(bytes) + tuning::fresh_page_cost * real(fresh)) /
         real(array_bytes);
}

}  // namespace

CostModel::CostModel(Index array_bytes, const Resources& resources)
    : bytes_(array_bytes), resources_(resources), vector_start_(vector_start(array_bytes)) {}

std::optional<VectorLayout> CostModel::vector_layout(Index vector_bytes) const {
  return VectorLayout::within(resources_.budget, bytes_ / vector_bytes, vector_bytes,
                              resources_.workers);
}

Cost CostModel::vectors(Index vector_bytes) const {
  // Nearly always the flags and the longest fragments fit with room to spare, and need no sizing.
  const Index fragment = std::min(vector_bytes, tuning::fragment_bytes);
  if (bytes_ / fragment + 4 * tuning::fragment_bytes * resources_.workers < resources_.budget) {
    return 1 + vector_start_ / real(fragment) + launch();
  }
  const std::optional<VectorLayout> layout = vector_layout(vector_bytes);
  if (!layout) return {};
  const double start = vector_start_ + (layout->flags ? 0 : tuning::leader_search_bytes);
  return 1 + start / real(layout->fragment_bytes) + launch();
}

Cost CostModel::tiles(Index tile_bytes, Index run_bytes) const {
  const Index count = bytes_ / tile_bytes;
  // Tiles that are one run each go in groups.
  const Index taken =
      run_bytes < tile_bytes ? run_bytes : std::max(run_bytes, tuning::group_bytes());
  return through_scratch(
      TilePass::workspace_bytes(tile_bytes, run_bytes, count, resources_.workers), tile_bytes,
      taken, count);
}

Cost CostModel::slabs(const Slabs& slabs) const {
  const Index rows = slabs.step.rows;
  const Index cols = slabs.step.cols;
  const Index tile_bytes = rows * slabs.slot_bytes();
  if (SlabPass::workspace_bytes(slabs, resources_.workers) > resources_.budget ||
      tile_bytes > tuning::largest_tile_bytes()) {
    return {};
  }
  const double ends = slabs.shift() ? slab_ends(slabs.step) : 0;
  const Index tiles = bytes_ / (cols * slabs.slot_bytes()) * (cols / rows);
  // The cache holds the tile and the start of the next, and with a shift also the one before.
  const Index in_use = slabs.shift() ? 2 * tile_bytes : tile_bytes * 4 / 3;
  return launch() + in_registers(in_use,
                                 tuning::next_row_start_bytes / real(slabs.slot_bytes()) + ends,
                                 tiles);
}

Cost CostModel::spread_slabs(const SpreadSlabs& slabs) const {
  const Index workspace = SpreadPass::workspace_bytes(slabs, resources_.workers);
  if (slabs.tiles() < 1 || workspace > resources_.budget) return {};
  // The budget of a smaller array has a floor, but this much would be slow to set aside.
  if (workspace > tuning::workspace_share(bytes_)) return {};
  const Index edge = SpreadPass::good_edge(slabs.step);
  const Index run_bytes = edge * slabs.step.inner_bytes;
  const bool shifts = slabs.most_shift() > 0;
  const bool in_parts = edge < slabs.step.rows;
  const Index in_use = edge * run_bytes * (in_parts ? 9 : (shifts ? 6 : 4)) / 3;
  const double far = in_parts && shifts ? tuning::far_slot_cost : 0;
  return 2 * launch() + set_aside(workspace, bytes_) +
         in_registers(in_use, tuning::next_row_start_bytes / real(run_bytes) + far,
                      slabs.step.batch * slabs.tiles());
}

double CostModel::squares(Index tile_edge, Index element_bytes, Index pairs) const {
  const Index run_bytes = tile_edge * element_bytes;
  return in_registers(3 * tile_edge * run_bytes, tuning::next_row_start_bytes / real(run_bytes),
                      pairs);
}

Cost CostModel::skinny(const Step& step, Index height) const {
  const Index slab_bytes = height * step.cols * step.inner_bytes;
  const double carried = real(step.cols * (step.rows % height)) / real(2 * height);
  return launch() + tuning::scratch_copy_cost * carried +
         through_scratch(SkinnyPass::workspace_bytes(step, height, resources_.workers), slab_bytes,
                         slab_bytes, step.rows / height);
}

Cost CostModel::leftover_rows(const Step& step, Index leftover, int workers) const {
  return sweep(tuning::leftover_cost + far_shifts(step, leftover), workers,
               LeftoverPass::workspace_bytes(step, leftover, workers));
}

Cost CostModel::bundles(const Bundles& bundles, int workers) const {
  const Index bytes = bundles.matrix.inner_bytes;
  const Index group_bytes = bundles.width * bundles.matrix.rows * bytes;
  const double trip = tuning::bundle_cost + far_shifts(bundles.matrix, bundles.leftover_rows()) +
                      std::min(overflow(group_bytes * 3 / 2), tuning::most_overflow_cost);
  // Elements that are moved one at a time take nearly as long to unbundle as to transpose.
  const double saved = fills_registers(bytes) ? shuffles(bytes) : shuffles(bytes) / 3;
  return sweep(trip, workers, BundlePass::workspace_bytes(bundles, workers)) +
         shuffles(bundles.width * bytes) - saved;
}

double CostModel::by_height(const Bundles& bundles) const {
  const Slabs slabs = bundles.slabs();
  return vector_start_ / real(slabs.slot_bytes()) + slab_ends(slabs.step) +
         far_shifts(bundles.matrix, bundles.leftover_rows()) +
         set_aside(BundlePass::lasting_bytes(bundles), bundles.matrix.bytes());
}

double CostModel::least_bundled(Index element_bytes) {
  return tuning::swap_cost + 1 + tuning::bundle_cost - shuffles(element_bytes);
}

double CostModel::least_through_scratch(Index tile_bytes) {
  return tuning::tile_cost + overflow(3 * tile_bytes);
}

double CostModel::imbalance(Index items) const {
  return real(round_up(items, resources_.workers)) / real(items);
}

double CostModel::launch() const {
  return resources_.workers > 1 ? tuning::launch_bytes / real(bytes_) : 0;
}

/// For a pass that costs `trip` on all workers, when only some take part.
Cost CostModel::sweep(double trip, int workers, Index workspace) const {
  if (workspace > resources_.budget) return {};
  const double slowdown = real(std::min(resources_.workers, tuning::threads_filling_memory)) /
                          std::min(workers, tuning::threads_filling_memory);
  return trip * slowdown + set_aside(workspace, bytes_) + 2 * launch();
}

Cost CostModel::through_scratch(Index workspace, Index tile_bytes, Index run_bytes,
                                Index tiles) const {
  if (workspace > resources_.budget || tile_bytes > tuning::largest_tile_bytes()) return {};
  const double cost = least_through_scratch(tile_bytes) + tuning::row_start_bytes / real(run_bytes);
  return cost * imbalance(tiles) + launch();
}

double CostModel::in_registers(Index bytes_in_use, double row_cost, Index tiles) const {
  return (tuning::swap_cost + overflow(bytes_in_use) + row_cost) * imbalance(tiles) + launch();
}

}  // namespace layout::detail::host
