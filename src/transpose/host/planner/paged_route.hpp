#pragma once
// For a caller that lays a matrix out itself before it is transposed, as an MPI exchange does. It
// can keep the last few columns apart, so that a good slab height divides the others, and it can
// leave pages out of order, since the first pass moves every vector anyway. Two passes then do.

#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/host/passes/vectors/slot_map.hpp>

#include <cstddef>
#include <optional>

namespace layout::detail::host {

struct PagedMatrix {
  Step step;     ///< Without the columns that are kept apart. `batch` is 1.
  Index vector;  ///< The elements in a vector. A page holds whole vectors.
};

/// Empty where the matrix is too small or too narrow to gain, or the budget too tight.
std::optional<PagedMatrix> as_paged(const Step& matrix, int threads, Index budget);

/// `pages` must outlive the pass, and may be filled in until it runs.
PassPointer plan_paged(const PagedMatrix& matrix, const Pages& pages, int threads, Index budget);

}  // namespace layout::detail::host
