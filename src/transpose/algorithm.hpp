#pragma once

namespace layout {

/// How elements are moved. Each gives the right result for every shape, on every execution space.
enum class Algorithm {
  automatic,  ///< The fastest method that fits the workspace limit.
  c2r,        ///< Column rotation, row shuffle, column shuffle, on Kokkos teams.
  r2c,        ///< The inverse of c2r, run on swapped extents.
  tiled,      ///< Tiles transposed where they lie, then moved as long vectors.
  cycles,     ///< Cycle following in constant space. Slow.
};

}  // namespace layout
