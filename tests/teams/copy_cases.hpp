#pragma once
// Strided copies, and their check against a naive one.

#include <layout/transpose/geometry/strided_copy.hpp>
#include <support/naive.hpp>
#include <support/strided.hpp>

#include <algorithm>
#include <cstring>
#include <ostream>
#include <type_traits>

namespace layout::test {

struct CopyCase {
  detail::StridedCopy copy;
  std::size_t to_misalignment = 0, from_misalignment = 0;
  std::uint64_t seed = 0;
};

inline std::ostream& operator<<(std::ostream& out, const CopyCase& c) {
  for (const auto& [extent, from, to] : c.copy.axes) {
    out << extent << " (" << from << " to " << to << ") x ";
  }
  return out << c.copy.to_bytes << " bytes, seed " << c.seed;
}

/// A seeded copy of rank 0 to 11 and up to about `most_bytes`, with gaps and repeated sources. With
/// no sizes given, its elements have any size and alignment.
inline CopyCase random_copy(std::uint64_t seed, detail::Index most_bytes,
                            detail::Index to_bytes = 0, detail::Index from_bytes = 0) {
  std::mt19937_64 random(seed);
  const auto below = [&](Index end) { return static_cast<Index>(random() >> 1U) % end; };
  CopyCase c{{{}, from_bytes, to_bytes}, 0, 0, seed};
  if (to_bytes == 0) {
    c.copy.from_bytes = c.copy.to_bytes = below(4) == 0 ? 1 + below(200) : Index{1} << below(5);
    c.to_misalignment = below(4) == 0 ? random() % 16 : 0;
    c.from_misalignment = below(4) == 0 ? random() % 16 : 0;
  }
  Index elements = most_bytes / c.copy.to_bytes;
  for (Index left = below(3) == 0 ? below(12) : 2 + below(2); left > 0; --left) {
    const Index room = std::max<Index>(elements >> (left - 1), 1);
    const Index extent = 2 + below(left == 1 ? room : std::min(room, left > 3 ? 3 : Index{80}));
    c.copy.axes.push_back({below(12) == 0 ? 1 : extent, 0, 0});
    elements /= extent;
  }
  for (const bool source : {false, true}) {
    if (below(5) != 0) std::shuffle(c.copy.axes.begin(), c.copy.axes.end(), random);
    const Index size = source ? c.copy.from_bytes : c.copy.to_bytes;
    Index stride = below(8) == 0 ? 2 * size : size;
    for (detail::Axis& axis : c.copy.axes) {
      if (source && below(12) == 0) continue;
      (source ? axis.from : axis.to) = stride;
      stride = stride * axis.extent + (below(3) == 0 ? size * below(4) : 0);
    }
  }
  return c;
}

/// Whether run(to, to_offset, from, from_offset) does what naive(to, from, offset) does to each
/// element, and spares the gaps and guards. `naive` may first choose the source's value.
template <class Naive, class Run>
bool agrees(const CopyCase& c, const Naive& naive, const Run& run) {
  constexpr std::size_t guard = 64;
  const std::size_t to_at = guard + c.to_misalignment;
  const std::size_t from_at = guard + c.from_misalignment;
  Bytes to = random_bytes(to_at + Reach(c.copy, &Axis::to).after + guard, c.seed);
  Bytes from = random_bytes(from_at + Reach(c.copy, &Axis::from).after + guard, c.seed + 1);
  Bytes expected = to;
  each_element(c.copy.axes, [&](Index from_offset, Index to_offset) {
    naive(&expected[to_at + to_offset], &from[from_at + from_offset], from_offset);
  });
  const Bytes source = from;
  run(to, to_at, from, from_at);
  return to == expected && from == source;
}

template <class To = std::byte, class From = To, class Run>
bool copies(const CopyCase& c, const Run& run) {
  const auto naive = [&](std::byte* to, std::byte* from, [[maybe_unused]] detail::Index offset) {
    if constexpr (std::is_same_v<To, std::byte>) {
      std::memcpy(to, from, c.copy.to_bytes);
    } else {
      // Every arithmetic type holds this value, or its whole part.
      const auto value = static_cast<From>(static_cast<double>(offset * 7 % 509) / 4);
      const auto converted = static_cast<To>(value);
      std::memcpy(from, &value, sizeof value);
      std::memcpy(to, &converted, sizeof converted);
    }
  };
  return agrees(c, naive, run);
}

template <class To, class From, class Assign, class Run>
bool assigns(const CopyCase& c, const Assign& assign, const Run& run) {
  const auto naive = [&](std::byte* to, const std::byte* from, detail::Index /*offset*/) {
    To target;
    From source;
    std::memcpy(&target, to, sizeof target);
    std::memcpy(&source, from, sizeof source);
    assign(target, source);
    std::memcpy(to, &target, sizeof target);
  };
  return agrees(c, naive, run);
}

}  // namespace layout::test
