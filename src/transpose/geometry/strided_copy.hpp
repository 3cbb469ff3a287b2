#pragma once

#include <layout/transpose/base/step.hpp>

#include <vector>

namespace layout::detail {

/// One axis of a strided copy, with its strides in the source and in the destination.
struct Axis {
  Index extent;
  Index from;
  Index to;
};

using Axes = std::vector<Axis>;

/// A copy between two arrays that do not overlap. Strides count bytes.
struct StridedCopy {
  Axes axes;
  Index from_bytes;  ///< Of an element. The two differ when its type is converted.
  Index to_bytes;
};

/// The same axes with their destination strides replaced by those that leave no gaps between
/// elements of `bytes` bytes. The order of the axes in the destination stays.
Axes with_packed_destination(Axes axes, Index bytes);

/// The number of index combinations.
Index volume(const Axes& axes);

/// The copy in the other direction.
Axes reversed(Axes axes);

/// The same copy with unit axes dropped and neighbours merged, sorted by rising source stride.
Axes merged(Axes axes);

/// The elements that lie together at the fast end of one side.
struct FastEnd {
  Index elements;
  Index bytes;  ///< From the first to the last, gaps included.

  /// Whether it takes in an axis with this stride.
  bool holds(Index stride) const { return stride > 0 && stride < bytes; }
};

/// It ends at the first gap of more than `slack` bytes.
FastEnd fast_end(const Axes& axes, Index Axis::*stride, Index element_bytes, Index slack = 0);

struct Offsets {
  Index from;
  Index to;
};

/// The offsets of index combination `position`, where the first axis counts fastest.
inline Offsets locate(const Axes& axes, Index position) {
  Offsets offsets{0, 0};
  for (const Axis& axis : axes) {
    const Index digit = position % axis.extent;
    position /= axis.extent;
    offsets.from += digit * axis.from;
    offsets.to += digit * axis.to;
  }
  return offsets;
}

/// Writes one of the two offsets of every index combination, where the first axis counts fastest.
void tabulate(const Axes& axes, Index Axis::*stride, Index* table);

}  // namespace layout::detail
