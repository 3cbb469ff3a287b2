#pragma once

#include <layout/transpose/base/step.hpp>

#include <cstddef>
#include <optional>
#include <vector>

namespace layout::mpi::detail {

/// A permutation of one rank's own memory: new axis k is old axis axes[k].
struct LocalPermutation {
  std::vector<std::size_t> extents;
  std::vector<int> axes;
  std::size_t element_bytes = 0;

  bool moves_data() const;
  /// The matrix, if this is the transpose of one.
  std::optional<layout::detail::Step> as_matrix() const;
};

std::vector<std::size_t> reordered(const std::vector<std::size_t>& extents,
                                   const std::vector<int>& axes);

}  // namespace layout::mpi::detail
