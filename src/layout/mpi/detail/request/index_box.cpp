#include <layout/mpi/detail/request/index_box.hpp>

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace layout::mpi::detail {

Index IndexBox::volume() const {
  return std::accumulate(extents.begin(), extents.end(), Index{1}, std::multiplies<>());
}

bool holds_nothing(const Box& box) {
  return box.extents.empty() || std::count(box.extents.begin(), box.extents.end(), 0) > 0;
}

std::size_t size_of(const Box& box) {
  if (box.extents.empty()) return 0;
  return std::accumulate(box.extents.begin(), box.extents.end(), std::size_t{1},
                         std::multiplies<>());
}

Box whole_of(const Decomposition& cut) {
  return {std::vector<std::size_t>(cut.extents.size()), cut.extents};
}

IndexBox index_box(const Box& box, const std::vector<int>& axes, const std::vector<bool>& uncut) {
  if (holds_nothing(box)) return {{}, {}};
  IndexBox result;
  Index inner = 1;
  for (std::size_t k = axes.size(), next = index_box_axes; k-- > 0;) {
    const auto axis = static_cast<std::size_t>(axes[k]);
    if (k > 0 && !uncut.empty() && uncut[axis]) {
      inner *= static_cast<Index>(box.extents[axis]);
    } else {
      result.start[--next] = static_cast<Index>(box.start[axis]) * inner;
      result.extents[next] = static_cast<Index>(box.extents[axis]) * std::exchange(inner, 1);
    }
  }
  return result;
}

IndexBox intersection(const IndexBox& a, const IndexBox& b) {
  IndexBox both;
  for (std::size_t axis = 0; axis < index_box_axes; ++axis) {
    const Index end = std::min(a.start[axis] + a.extents[axis], b.start[axis] + b.extents[axis]);
    both.start[axis] = std::max(a.start[axis], b.start[axis]);
    both.extents[axis] = std::max<Index>(end - both.start[axis], 0);
  }
  return both;
}

}  // namespace layout::mpi::detail
