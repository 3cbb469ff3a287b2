#pragma once

#include <layout/transpose/base/step.hpp>

#include <vector>

namespace layout::detail {

/// A dense row-major array and the order its axes are to take: new axis k is old axis axes[k].
struct Permutation {
  std::vector<Index> extents;
  std::vector<int> axes;
  Index element_bytes = 1;

  int rank() const { return static_cast<int>(extents.size()); }
  Index bytes() const;
};

/// The same movement of bytes with the fewest axes: unit axes are dropped, axes that stay
/// neighbours are merged, and a last axis that stays last becomes part of the element.
/// The result has rank 0 exactly when nothing moves.
Permutation simplified(const Permutation& permutation);

/// The permutation that undoes this one.
Permutation inverse(const Permutation& permutation);

}  // namespace layout::detail
