#pragma once
// A shortcut on the host, for a new box that is a large matrix and is to be transposed.
//
// The CPU engine transposes in two passes if some good length divides the columns: one moves whole
// vectors of that length, and one transposes what they then form. Otherwise it takes more. An
// exchange can write its result in any shape, so it keeps the last few columns apart. With vectors
// of 3, it stores a matrix of 2 x 7 as one of 2 x 6 and one of 2 x 1:
//
//   a b c d e f g     is stored as     a b c d e f h i j k l m | g n
//   h i j k l m n
//
// Transposing each part gives the transpose of the whole. And since the first pass moves every
// vector anyway, it takes them from wherever their pages lie, so those need not go home first.

#include <layout/mpi/detail/tuning.hpp>
#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/host/passes/vectors/slot_map.hpp>

#include <optional>

namespace layout::mpi::detail {

using layout::detail::Step;
namespace host = layout::detail::host;

struct PagedMatrix {
  Step step;     ///< Without the columns that are kept apart. `batch` is 1.
  Index vector;  ///< The elements in a vector. A page holds whole vectors.
  int threads;
  Index budget;  ///< For the two passes.
};

/// Empty where the matrix is too small or too narrow to gain, or the budget too tight.
std::optional<PagedMatrix> as_paged(const Step& matrix, int threads, Index budget);

/// `pages` must outlive the pass, and may be filled in until it runs.
host::PassPointer plan_paged(const PagedMatrix& matrix, const host::Pages& pages);

}  // namespace layout::mpi::detail
