#pragma once
// Which rank holds what. Nothing here communicates.

#include <mpi.h>

#include <cstddef>
#include <vector>

namespace layout::mpi {

/// A row-major array that is split over the ranks along one axis and is to be split along another.
/// Axes are numbered as they are before the change; negative ones count from the end.
struct Redistribution {
  /// The extents of the whole array that the communicator's ranks hold between them.
  std::vector<std::size_t> extents;
  /// The axis that is split before.
  int from = 0;
  /// The axis that is split after.
  int to = 1;
  /// Result axis k is old axis axes[k], as in NumPy. Empty keeps the order.
  std::vector<int> axes{};
  /// How many indices of `from` each rank holds before, and of `to` after. Empty is FFTW-MPI's
  /// default: ceil(extent / ranks) each, in rank order, until none are left.
  std::vector<std::size_t> counts_before{};
  std::vector<std::size_t> counts_after{};
};

/// One rank's part of the array: dense, row-major, at the start of the rank's storage.
struct Slab {
  /// The first index held along the split axis; 0 when none is held, as in FFTW-MPI.
  std::size_t start = 0;
  /// How many indices are held along the split axis.
  std::size_t count = 0;
  /// The local extents: the whole array's, with `count` on the split axis.
  std::vector<std::size_t> extents;
  /// The number of elements.
  std::size_t size = 0;
};

struct Slabs {
  Slab before;
  Slab after;
  /// The elements of storage that the rank needs: the larger of the two slabs.
  std::size_t capacity = 0;
};

/// A rows x cols matrix in row slabs becomes its cols x rows transpose in row slabs.
Redistribution transposition(std::size_t rows, std::size_t cols);

/// The change that undoes `change`.
Redistribution inverse(const Redistribution& change);

/// What rank `rank` of `ranks` holds. Throws layout::Error for a change that makes no sense.
Slabs slabs(const Redistribution& change, int rank, int ranks);

/// What the calling rank holds. Not collective.
Slabs slabs(MPI_Comm comm, const Redistribution& change);

}  // namespace layout::mpi
