#pragma once
// Which rank holds which box of an array.

#include <mpi.h>

#include <cstddef>
#include <vector>

namespace layout::mpi {

/// The indices from `start` on along each axis. It is empty with a 0 among its extents, and so is
/// `Box{}`.
struct Box {
  std::vector<std::size_t> start, extents;
};

/// An array of 1 to 8 axes, cut into boxes.
struct Decomposition {
  /// Of the whole array.
  std::vector<std::size_t> extents;
  /// One for each rank.
  std::vector<Box> boxes;
  /// How a box is stored: its axes from the slowest to the fastest. Empty is row-major. Negative
  /// axes count from the end.
  std::vector<int> order{};
  /// One flag an axis; empty means none. Along a periodic axis, a box of a copy's destination may
  /// run past the end of the array, and goes on at index 0.
  std::vector<bool> periodic{};
};

/// Even boxes on a process grid, whose extents are `ranks_along`. Where that has a 0 the library
/// chooses, and makes the grid as square as it can. Ranks are numbered through the grid row by row.
/// Not collective.
Decomposition grid(MPI_Comm comm, const std::vector<std::size_t>& extents,
                   const std::vector<int>& ranks_along, const std::vector<int>& order = {});

/// The same for any number of ranks, without MPI.
Decomposition grid(const std::vector<std::size_t>& extents, const std::vector<int>& ranks_along,
                   int ranks);

/// The decomposition in which each rank holds the box that it names. Collective.
Decomposition gather_boxes(MPI_Comm comm, const std::vector<std::size_t>& extents, const Box& mine,
                           const std::vector<int>& order = {});

/// Each box grown by `widths[k]` on both sides of axis k. It wraps round the periodic axes, and is
/// cut off at the array's edges on the others. Without `periodic`, the flags of `own` hold. Empty
/// boxes stay empty. Not collective.
Decomposition with_halos(const Decomposition& own, const std::vector<std::size_t>& widths,
                         const std::vector<bool>& periodic = {});

/// The elements of storage that this rank needs: the larger of its two boxes. Not collective.
std::size_t capacity(MPI_Comm comm, const Decomposition& from, const Decomposition& to);

}  // namespace layout::mpi
