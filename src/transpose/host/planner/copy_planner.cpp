#include <layout/transpose/host/planner/planner.hpp>

#include <layout/transpose/host/tuning.hpp>

#include <algorithm>

namespace layout::detail::host {
namespace {

bool keeps_order(const Axes& axes) {
  for (const Axis& a : axes) {
    for (const Axis& b : axes) {
      const bool crossed = std::abs(a.from) < std::abs(b.from) && std::abs(a.to) > std::abs(b.to);
      if (crossed && a.extent > 1 && b.extent > 1) return false;
    }
  }
  return true;
}

/// The bytes of cache that an element takes up, with its share of the gaps beside it.
Index footprint(const FastEnd& end, Index elements) {
  return (end.elements < elements ? std::max(end.bytes, cache_line) : end.bytes) / end.elements;
}

}  // namespace

CopyPass plan_copy(const StridedCopy& copy, int threads, std::size_t budget, Conversion each) {
  const Index count = volume(copy.axes);
  if (count * copy.to_bytes == 0) return {};
  if (count < tuning::least_planned_elements &&
      count * std::max(copy.from_bytes, copy.to_bytes) < tuning::staged_bytes_per_thread)
    return {copy, each, false, 1};
  const FastEnd read = fast_end(copy.axes, &Axis::from, copy.from_bytes, cache_line);
  const FastEnd written = fast_end(copy.axes, &Axis::to, copy.to_bytes, cache_line);
  const Index element = std::max(
      {copy.from_bytes, copy.to_bytes, (footprint(read, count) + footprint(written, count)) / 2});
  const Index bytes = count * element;
  const int workers = workers_for(bytes, tuning::staged_bytes_per_thread, threads);
  bool cached = bytes <= workers * tuning::cached_copy_bytes;
  // A copy that keeps the order runs straight through both sides, which the processor sees for
  // itself.
  if (keeps_order(copy.axes) || suits_loops(copy, each)) return {copy, each, !cached, workers};

  // Where the two sides share no run, elements that can stream also have kernels that prefetch.
  const bool shares_run = std::any_of(copy.axes.begin(), copy.axes.end(), [&](const Axis& axis) {
    return axis.extent > 1 && axis.from == copy.from_bytes && axis.to == copy.to_bytes;
  });
  if (!each && !shares_run && kernels()->can_stream(copy.from_bytes))
    cached = bytes <= workers * tuning::self_prefetched_copy_bytes;
  Delivery delivery{each};
  Index tile_bytes = tuning::cached_copy_tile_bytes();
  if (!cached) {
    // Shorter runs would need a table longer than their tile.
    delivery.from_memory = std::min(read.bytes, written.bytes) >= cache_line;
    delivery.streams = delivery.from_memory && bytes > workers * tuning::own_cache_bytes();
    if (delivery.from_memory) tile_bytes = tuning::copy_tile_bytes();
  }
  const Index grain = std::max<Index>(cache_line / std::min(copy.from_bytes, copy.to_bytes), 1);
  const auto in_tiles = [&](Index most) {
    const Index elements = std::max<Index>(std::min(most, ceil_div(bytes, workers)) / element, 1);
    return CopyPass(copy, {elements, grain, cached ? workers : 0}, delivery, workers);
  };
  for (; tile_bytes > tuning::least_copy_tile_bytes; tile_bytes /= 2) {
    CopyPass pass = in_tiles(tile_bytes);
    if (static_cast<std::size_t>(pass.workspace_bytes()) <= budget) return pass;
    if (budget < least_workspace) break;
  }
  delivery = {each, false, false, false};
  return in_tiles(tuning::cached_copy_tile_bytes());
}

}  // namespace layout::detail::host
