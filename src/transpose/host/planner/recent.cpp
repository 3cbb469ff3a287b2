#include <layout/transpose/host/planner/recent.hpp>

#include <layout/transpose/host/simd/instruction_sets.hpp>

namespace layout::detail::host {
namespace {

/// A pass keeps the address of its conversion's state. With that in the key, the pass is found
/// again only by a caller whose state lies there, as it does for a call that is repeated in a loop.
PlanKey key_of(const StridedCopy& copy, int threads, std::size_t budget, const Conversion& each) {
  PlanKey key = engine_key(threads, budget);
  key.add(each.apply, each.apply_along, each.state, each.reads_in_place, copy.from_bytes,
          copy.to_bytes, copy.axes.size());
  for (const Axis& axis : copy.axes) key.add(axis.extent, axis.from, axis.to);
  return key;
}

}  // namespace

PlanKey engine_key(int threads, std::size_t budget) {
  // The sizes of the caches are read once, and so need no place here.
  return PlanKey(threads, budget, kernels());
}

std::shared_ptr<const CopyPass> recent_copy(const StridedCopy& copy, int threads,
                                            std::size_t budget, const Conversion& each) {
  return remembered(key_of(copy, threads, budget, each),
                    [&] { return plan_copy(copy, threads, budget, each); });
}

std::shared_ptr<const PassPointer> recent_in_place(const StridedCopy& change, Index capacity_bytes,
                                                   int threads, std::size_t budget,
                                                   const Conversion& each) {
  PlanKey key = key_of(change, threads, budget, each);
  key.add(capacity_bytes);
  return remembered(key,
                    [&] { return plan_in_place(change, capacity_bytes, threads, budget, each); });
}

}  // namespace layout::detail::host
