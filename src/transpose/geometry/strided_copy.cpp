#include <layout/transpose/geometry/strided_copy.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail {

Index volume(const Axes& axes) {
  Index product = 1;
  for (const Axis& axis : axes) product *= axis.extent;
  return product;
}

Axes reversed(Axes axes) {
  for (Axis& axis : axes) std::swap(axis.from, axis.to);
  return axes;
}

Axes with_packed_destination(Axes axes, Index bytes) {
  std::sort(axes.begin(), axes.end(), [](const Axis& a, const Axis& b) { return a.to < b.to; });
  for (Axis& axis : axes) axis.to = std::exchange(bytes, bytes * axis.extent);
  return axes;
}

Axes merged(Axes axes) {
  std::sort(axes.begin(), axes.end(), [](const Axis& a, const Axis& b) { return a.from < b.from; });
  std::size_t kept = 0;
  for (const Axis axis : axes) {
    if (axis.extent == 1) continue;
    Axis* inner = kept > 0 ? &axes[kept - 1] : nullptr;
    if (inner != nullptr && axis.from == inner->from * inner->extent &&
        axis.to == inner->to * inner->extent) {
      inner->extent *= axis.extent;
    } else {
      axes[kept++] = axis;
    }
  }
  axes.resize(kept);
  return axes;
}

FastEnd fast_end(const Axes& axes, Index Axis::*stride, Index element_bytes, Index slack) {
  for (FastEnd end{1, element_bytes};;) {
    const Axis* next = nullptr;
    for (const Axis& axis : axes) {
      const Index gap = axis.*stride - end.bytes;
      if (axis.extent == 1 || gap < 0 || gap > slack) continue;
      if (next == nullptr || axis.*stride < next->*stride) next = &axis;
    }
    if (next == nullptr) return end;
    end = {end.elements * next->extent, end.bytes + next->*stride * (next->extent - 1)};
  }
}

void tabulate(const Axes& axes, Index Axis::*stride, Index* table) {
  table[0] = 0;
  Index filled = 1;
  for (const Axis& axis : axes) {
    for (Index k = filled; k < filled * axis.extent; ++k)
      table[k] = table[k - filled] + axis.*stride;
    filled *= axis.extent;
  }
}

}  // namespace layout::detail
