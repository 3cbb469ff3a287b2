#pragma once
// Seeded inputs that the tests with and without MPI share.

#include <layout/mpi/decomposition.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

namespace layout::test {

/// `ranks` counts that add up to `extent`, as uneven as chance makes them, and often zero.
inline std::vector<std::size_t> random_counts(std::size_t extent, int ranks,
                                              std::mt19937_64& random) {
  std::vector<std::size_t> counts(static_cast<std::size_t>(ranks), extent);
  for (std::size_t k = 1; k < counts.size(); ++k) {
    counts[k] = random() % 4 == 0 ? counts[k - 1] : random() % (extent + 1);
  }
  std::sort(counts.begin(), counts.end());
  std::adjacent_difference(counts.begin(), counts.end(), counts.begin());
  return counts;
}

/// 1 to 8 extents whose product is at most `elements`.
inline std::vector<std::size_t> random_extents(std::size_t elements, std::mt19937_64& random) {
  std::vector<std::size_t> extents(1 + random() % (random() % 4 == 0 ? 8 : 3), 1);
  for (std::size_t product = 1, misses = 0; misses < 6;) {
    std::size_t& extent = extents[random() % extents.size()];
    const std::size_t longer = extent + 1 + random() % extent;
    if (product / extent * longer > elements) {
      ++misses;
    } else {
      product = product / extent * longer;
      extent = longer;
    }
  }
  return extents;
}

inline std::vector<int> random_order(std::size_t axes, std::mt19937_64& random) {
  std::vector<int> order(axes);
  std::iota(order.begin(), order.end(), 0);
  if (random() % 2 == 0) std::shuffle(order.begin(), order.end(), random);
  return order;
}

/// Boxes that cover the array once: an uneven grid, or cuts that each go through one box only.
inline mpi::Decomposition random_cover(const std::vector<std::size_t>& extents, int ranks,
                                       std::mt19937_64& random) {
  std::vector<mpi::Box> boxes{{std::vector<std::size_t>(extents.size()), extents}};
  const auto split = [&](std::size_t box, std::size_t axis,
                         const std::vector<std::size_t>& counts) {
    boxes[box].extents[axis] = counts[0];
    mpi::Box next = boxes[box];
    for (std::size_t k = 1; k < counts.size(); ++k) {
      next.start[axis] += std::exchange(next.extents[axis], counts[k]);
      boxes.push_back(next);
    }
  };
  if (random() % 2 == 0) {
    std::vector<int> along(extents.size(), 1);
    for (int left = ranks, factor = 2; left > 1; ++factor) {
      for (; left % factor == 0; left /= factor) along[random() % along.size()] *= factor;
    }
    for (std::size_t axis = 0; axis < extents.size(); ++axis) {
      const std::vector<std::size_t> counts = random_counts(extents[axis], along[axis], random);
      for (std::size_t box = boxes.size(); box-- > 0;) split(box, axis, counts);
    }
  }
  while (boxes.size() < static_cast<std::size_t>(ranks)) {
    const std::size_t box = random() % boxes.size(), axis = random() % extents.size();
    const std::size_t extent = boxes[box].extents[axis], first = random() % (extent + 1);
    split(box, axis, {first, extent - first});
  }
  std::shuffle(boxes.begin(), boxes.end(), random);
  return {extents, boxes, random_order(extents.size(), random)};
}

/// Boxes that overlap, and leave parts out.
inline mpi::Decomposition random_windows(const std::vector<std::size_t>& extents, int ranks,
                                         std::mt19937_64& random) {
  mpi::Decomposition windows = random_cover(extents, ranks, random);
  for (mpi::Box& box : windows.boxes) {
    for (std::size_t axis = 0; axis < extents.size(); ++axis) {
      const std::size_t end = box.start[axis] + box.extents[axis];
      box.start[axis] -= std::min<std::size_t>(box.start[axis], random() % 3);
      box.extents[axis] =
          std::min<std::size_t>(extents[axis], end + random() % 3) - box.start[axis];
    }
    if (random() % 5 == 0) box.extents[random() % extents.size()] /= 2;
  }
  return windows;
}

/// Boxes as above that wrap round some axes, now and then more than once.
inline mpi::Decomposition random_wrapping_windows(const std::vector<std::size_t>& extents,
                                                  int ranks, std::mt19937_64& random) {
  mpi::Decomposition windows = random_windows(extents, ranks, random);
  for (std::size_t axis = 0, wrapped = 0; axis < extents.size(); ++axis) {
    windows.periodic.push_back(wrapped < 3 && random() % 3 > 0);
    if (!windows.periodic.back()) continue;
    ++wrapped;
    for (mpi::Box& box : windows.boxes) {
      box.start[axis] = (box.start[axis] + 2 * extents[axis] - random() % 3) % extents[axis];
      box.extents[axis] += random() % 5;
    }
  }
  return windows;
}

/// A rank's box in memory, in its decomposition's order and with `gap` unused elements after each
/// axis. The bytes of an element follow from its index in the whole array, and those of gaps are 0.
struct StoredBox {
  StoredBox(const mpi::Decomposition& decomposition, int rank, std::size_t element_bytes,
            std::size_t gap = 0)
      : extents(decomposition.boxes[rank].extents), strides(extents.size()) {
    const mpi::Box& box = decomposition.boxes[rank];
    std::size_t span = 1, count = 1;
    for (std::size_t k = extents.size(); k-- > 0;) {
      const std::size_t axis = decomposition.order.empty() ? k : decomposition.order[k];
      strides[axis] = span;
      span = span * extents[axis] + gap;
      count *= extents[axis];
    }
    bytes.resize(span * element_bytes);
    std::vector<std::size_t> index(extents.size());
    for (; count > 0; --count) {
      std::uint64_t global = 0, at = 0;
      for (std::size_t k = 0; k < index.size(); ++k) {
        global = global * decomposition.extents[k] +
                 (box.start[k] + index[k]) % decomposition.extents[k];
        at += index[k] * strides[k];
      }
      for (std::size_t k = 0; k < element_bytes; ++k) {
        const std::uint64_t mixed = (global * element_bytes + k + 1) * 0x9e3779b97f4a7c15U;
        bytes[at * element_bytes + k] = static_cast<std::byte>((mixed ^ mixed >> 31) * mixed >> 56);
      }
      for (std::size_t k = index.size(); k-- > 0 && ++index[k] == extents[k];) index[k] = 0;
    }
  }

  std::vector<std::size_t> extents;
  std::vector<std::size_t> strides;
  std::vector<std::byte> bytes;
};

/// Whether any index of `b`, taken modulo the array's extents, is in `a`.
inline bool meet(const mpi::Box& a, const mpi::Box& b, const std::vector<std::size_t>& extents) {
  for (std::size_t k = 0; k < a.start.size(); ++k) {
    std::size_t index = b.start[k];
    const std::size_t end = index + b.extents[k];
    while (index < end && index % extents[k] - a.start[k] >= a.extents[k]) ++index;
    if (index == end) return false;
  }
  return true;
}

}  // namespace layout::test
