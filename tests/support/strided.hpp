#pragma once
// Seeded strided arrays, and the independent reference for copies between them.

#include <layout/transpose/geometry/strided_copy.hpp>
#include <support/naive.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

namespace layout::test {

using detail::Axis;
using detail::Index;
using detail::StridedCopy;

inline Index between(std::mt19937_64& random, Index least, Index most) {
  return least + static_cast<Index>(random() % static_cast<std::uint64_t>(most - least + 1));
}

/// Calls `visit(from, to)` with the byte offsets of every element.
template <class Visit>
void each_element(const detail::Axes& axes, const Visit& visit) {
  Index count = 1;
  for (const Axis& axis : axes) count *= axis.extent;
  std::vector<Index> index(axes.size());
  for (Index from = 0, to = 0; count > 0; --count) {
    visit(from, to);
    for (std::size_t k = 0; k < axes.size(); ++k) {
      from += axes[k].from;
      to += axes[k].to;
      if (++index[k] < axes[k].extent) break;
      from -= index[k] * axes[k].from;
      to -= index[k] * axes[k].to;
      index[k] = 0;
    }
  }
}

/// How far one side reaches on either side of its first element.
struct Reach {
  Index before = 0;
  Index after;

  Reach(const StridedCopy& copy, Index Axis::*stride)
      : after(stride == &Axis::from ? copy.from_bytes : copy.to_bytes) {
    for (const Axis& axis : copy.axes) {
      const Index steps = std::max<Index>(axis.extent - 1, 0);
      (axis.*stride < 0 ? before : after) += std::abs(axis.*stride) * steps;
    }
  }

  Index bytes() const { return before + after; }
};

/// Nested strides in a random order for one side. One in `gaps` axes has a gap before it.
inline void lay_out(std::mt19937_64& random, detail::Axes& axes, Index Axis::*stride, Index bytes,
                    Index gaps) {
  std::vector<std::size_t> order(axes.size());
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), random);
  Index next = bytes;
  for (const std::size_t k : order) {
    const Index rarity = k == order[0] ? 4 * gaps : gaps;
    if (gaps > 0 && between(random, 1, rarity) == 1) next += bytes * between(random, 1, 3);
    axes[k].*stride = next;
    next *= std::max<Index>(axes[k].extent, 1);
  }
}

/// A copy of rank 0 to 6 and at most about `most_elements`.
inline StridedCopy random_copy(std::mt19937_64& random, Index most_elements, Index from_bytes,
                               Index to_bytes) {
  StridedCopy copy{detail::Axes(between(random, 0, 6)), from_bytes, to_bytes};
  auto left = static_cast<double>(copy.axes.size());
  for (Axis& axis : copy.axes) {
    const auto even = static_cast<Index>(std::pow(static_cast<double>(most_elements), 1 / left--));
    axis.extent = between(random, 1, left == 0 || random() % 2 == 0 ? std::max<Index>(even, 1) : 5);
    most_elements = std::max<Index>(most_elements / axis.extent, 1);
  }
  lay_out(random, copy.axes, &Axis::from, from_bytes, between(random, 0, 2));
  lay_out(random, copy.axes, &Axis::to, to_bytes, between(random, 0, 2));
  return copy;
}

inline std::string name_of(const StridedCopy& copy) {
  std::string text = std::to_string(copy.from_bytes) + " to " + std::to_string(copy.to_bytes) +
                     " bytes, (extent from to)";
  for (const Axis& axis : copy.axes) {
    text += " (" + std::to_string(axis.extent) + " " + std::to_string(axis.from) + " " +
            std::to_string(axis.to) + ")";
  }
  return text;
}

}  // namespace layout::test
