#pragma once
// Changes of strides in place, and their check against a naive copy.

#include "cases.hpp"

#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/teams/planner/route.hpp>
#include <support/strided.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace layout::test {

inline StridedCopy copy_of(const detail::Permutation& p) {
  StridedCopy copy{detail::Axes(p.extents.size()), p.element_bytes, p.element_bytes};
  Index from = p.element_bytes;
  Index to = from;
  for (std::size_t k = p.extents.size(); k-- > 0;) {
    copy.axes[k].extent = p.extents[k];
    copy.axes[k].from = std::exchange(from, from * p.extents[k]);
    copy.axes[p.axes[k]].to = std::exchange(to, to * p.extents[p.axes[k]]);
  }
  return copy;
}

/// Whether `run(memory, offset)` makes the change, and spares every byte that is neither an element
/// nor among the first `capacity`.
template <class Run>
bool changes(const StridedCopy& change, Index capacity, std::size_t misalignment, const Run& run) {
  constexpr std::size_t guard = 64;
  const std::size_t offset = guard + misalignment;
  const Index span = std::max(capacity, Reach(change, &Axis::from).after);
  const Bytes before = random_bytes(offset + span + guard, span);
  Bytes memory = before;
  run(memory, offset);
  Bytes expected = before;
  std::copy_n(&memory[offset], capacity, &expected[offset]);
  each_element(change.axes, [&](Index from, Index to) {
    std::memcpy(&expected[offset + to], &before[offset + from], change.to_bytes);
  });
  return memory == expected;
}

/// Simplified, of rank 2 to 8, with about `elements` elements unless they are long.
inline detail::Permutation random_permutation(std::uint64_t seed, Index elements) {
  std::mt19937_64 random(seed);
  while (true) {
    detail::Permutation p{{}, {}, element_sizes[random() % element_sizes.size()]};
    double left = static_cast<double>(elements);
    for (Index rank = between(random, 2, 8); rank > 0; --rank) {
      const auto even = static_cast<Index>(std::pow(left, 1 / static_cast<double>(rank)));
      p.axes.push_back(p.rank());
      p.extents.push_back(std::max<Index>(between(random, even / 2, 3 * even / 2 + 1), 2));
      left /= static_cast<double>(p.extents.back());
    }
    std::shuffle(p.axes.begin(), p.axes.end(), random);
    if (p = simplified(p); p.rank() > 0) return p;
  }
}

/// Two equal axes trade places among up to four others, with gaps. Some elements are long.
inline StridedCopy random_squares(std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const Index size = seed % 9 == 0 ? between(random, 200, 700) : element_sizes[seed % 7];
  const Index others = between(random, 0, 4);
  const Index side = between(random, 2, size > 24 || others > 1 ? 5 : 40);
  StridedCopy change{{{side, 0, 0}, {side, 0, 0}}, size, size};
  for (Index k = 0; k < others; ++k) change.axes.push_back({between(random, 2, 5), 0, 0});
  lay_out(random, change.axes, &Axis::from, size, 1);
  for (Axis& axis : change.axes) axis.to = axis.from;
  std::swap(change.axes[0].to, change.axes[1].to);
  return change;
}

}  // namespace layout::test
