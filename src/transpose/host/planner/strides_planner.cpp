#include <layout/transpose/host/planner/planner.hpp>

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/passes/strides/flip_pass.hpp>
#include <layout/transpose/host/passes/strides/shift_pass.hpp>
#include <layout/transpose/host/passes/tiles/square_pass.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

/// Converts elements where they lie, as a copy onto itself.
class ConversionPass final : public Pass {
 public:
  explicit ConversionPass(CopyPass copy) : copy_(std::move(copy)) {}

  Index workspace_bytes() const override { return copy_.workspace_bytes(); }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override {
    copy_.run(workers, data, data, workspace);
  }
  std::string describe() const override { return copy_.describe(); }

 private:
  CopyPass copy_;
};

PassPointer swap_pass(const SquareBlocks& squares, int threads) {
  const Index bytes = squares.batch.run_bytes;
  const int workers = workers_for(squares.batch.count() * squares.side * squares.side * bytes,
                                  tuning::bytes_per_thread, threads);
  const Index edge = squares.col_stride == bytes ? tile_edge(tuning::square_tile_bytes(), bytes)
                                                 : tuning::element_block_edge;
  return std::make_unique<SquarePass>(squares, std::clamp<Index>(edge, 1, squares.side), workers);
}

PassPointer shift_pass(const Shift& shift, int threads, std::size_t budget) {
  const int workers = workers_for(shift.bytes(), tuning::bytes_per_thread, threads);
  const Index wanted = std::min(workers * tuning::shift_bytes_per_thread(), shift.bytes());
  const auto buffer = static_cast<Index>(std::min(static_cast<std::size_t>(wanted), budget));
  const bool buffered = workers > 1 && buffer >= tuning::least_shift_bytes;
  return std::make_unique<ShiftPass>(shift, workers, buffered ? buffer : 0);
}

/// Turns each axis that runs backward in the source, and makes `change` say so.
PassPointer flip_passes(StridedCopy& change, int threads) {
  const Index bytes = volume(change.axes) * change.from_bytes;
  const int workers = workers_for(bytes, tuning::bytes_per_thread, threads);
  PassPointer all;
  for (Axis& axis : change.axes) {
    if (axis.from >= 0 || axis.extent == 1) continue;
    axis.from = -axis.from;
    const Index groups = bytes / (axis.extent * axis.from);
    all = sequence(std::move(all),
                   std::make_unique<FlipPass>(groups, axis.extent, axis.from, workers));
  }
  return all;
}

}  // namespace

PassPointer plan_in_place(StridedCopy change, Index capacity_bytes, int threads, std::size_t budget,
                          Conversion each, const DensePlanner& plan_dense) {
  const Index bytes = volume(change.axes) * change.from_bytes;
  if (bytes == 0) return nullptr;
  PassPointer all = flip_passes(change, threads);
  bool converted = !each;
  for (const Move& move : route_around_gaps(change, capacity_bytes)) {
    PassPointer pass;
    Fusion fusion{each, change.from_bytes, 0};
    if (const auto* squares = std::get_if<SquareBlocks>(&move)) {
      pass = swap_pass(*squares, threads);
    } else if (const auto* shift = std::get_if<Shift>(&move)) {
      pass = shift_pass(*shift, threads, budget);
    } else {
      const auto& dense = std::get<Permutation>(move);
      pass = plan_dense ? plan_dense(dense) : plan(dense, threads, budget);
      if (!pass) throw Refusal("no route fits its workspace. Allow it more.");
      fusion.array_bytes = dense.bytes();
    }
    // A dense array that is larger than the elements carries padding, which must not be converted.
    if (!converted && fusion.array_bytes <= bytes) converted = pass->absorb(fusion);
    all = sequence(std::move(all), std::move(pass));
  }
  if (converted) return all;
  for (Axis& axis : change.axes) axis.from = axis.to;
  return sequence(std::move(all),
                  std::make_unique<ConversionPass>(plan_copy(change, threads, budget, each)));
}

}  // namespace layout::detail::host
