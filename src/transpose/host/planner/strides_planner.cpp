#include <layout/transpose/host/planner/planner.hpp>

#include <layout/transpose/gaps/shift.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/passes/gap_passes.hpp>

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
  void reverse() override {}
  std::string describe() const override { return copy_.describe(); }

 private:
  CopyPass copy_;
};

}  // namespace

PassPointer plan_in_place(const StridedCopy& change, Index capacity_bytes, int threads,
                          std::size_t budget, Conversion each) {
  const Index bytes = volume(change.axes) * change.from_bytes;
  if (bytes == 0) return nullptr;
  const GapRoute route = route_around_gaps(change, capacity_bytes);
  const auto room = static_cast<Index>(std::min<std::size_t>(budget, SIZE_MAX / 4));
  const Index buffer = gaps::buffer_bytes(bytes, shift_buffer_bytes(bytes, threads), room);
  PassPointer before = gap_passes(route.swaps, route.before, threads, buffer);
  PassPointer dense = route.dense.rank() > 0 ? plan(route.dense, threads, budget) : nullptr;
  PassPointer after = gap_passes({}, route.after, threads, buffer);

  const bool fused = !each ||
                     (dense && dense->absorb({each, change.from_bytes, route.dense.bytes()})) ||
                     (before && before->absorb({each, change.from_bytes, 0}));
  if (!fused) {
    StridedCopy result = change;
    for (Axis& axis : result.axes) axis.from = axis.to;
    after = sequence(std::move(after),
                     std::make_unique<ConversionPass>(plan_copy(result, threads, budget, each)));
  }
  return sequence(std::move(before), std::move(dense), std::move(after));
}

}  // namespace layout::detail::host
