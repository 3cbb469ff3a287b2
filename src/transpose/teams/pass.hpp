#pragma once
// What the team planner hands to the kernels.

#include <layout/transpose/step.hpp>

#include <cstddef>
#include <string>

namespace layout::detail::teams {

enum class Kernel {
  rows,             ///< Whole rows through team scratch.
  folded_rows,      ///< The same, with the first rotation done on the way in.
  panels,           ///< Panels of whole columns through team scratch.
  staged,           ///< Rows or columns gathered into the workspace by all teams, then copied back.
  coarse_rotation,  ///< Each panel rotated as one, along analytic cycles.
  fine_rotation,    ///< What the coarse rotation leaves, in a sliding window.
  cycles,           ///< Slots of contiguous bytes moved along the cycles of a permutation.
  small_matrices,   ///< Whole matrices through padded team scratch.
  square_tiles,     ///< Pairs of tiles exchanged across the diagonal.
  slabs,            ///< Slabs of rows transposed, each into the space that the last one left.
};

/// The permutation that a kernel applies, where it knows more than one.
enum class Stage {
  rotation,        ///< The first stage of C2R.
  row_shuffle,     ///< The second.
  column_shuffle,  ///< The third. Rotation kernels do its rotation, Kernel::cycles its row order.
  transpose,       ///< The whole step.
  slab_vectors,    ///< What remains after Kernel::slabs.
};

/// One sweep over a batch of row-major matrices.
struct Pass {
  Kernel kernel = Kernel::cycles;
  Stage stage = Stage::transpose;
  bool inverse = false;  ///< Undo the permutation.
  bool wide = false;     ///< Indices need 64 bits.

  Index batch = 1, rows = 1, cols = 1;

  /// Elements lie `pitch` bytes apart. The pass moves `slices` pieces of each, of `size` bytes,
  /// starting at byte `offset`: that is how elements too large for scratch get through it.
  Index pitch = 1, size = 1, slices = 1, offset = 0;

  Index height = 1, width = 1;         ///< The block that a team takes at a time.
  Index held_rows = 1, held_cols = 1;  ///< The block that the workspace holds at a time.
  Index group = 1;                     ///< Matrices a round of slabs; walks a team in cycles.

  Index launches = 1;       ///< Kernel launches; each waits for the one before.
  Index teams = 1;          ///< Upper bound on the league size.
  Index lanes = 0;          ///< Vector length.
  Index scratch_bytes = 0;  ///< For each team.
  Index shared_bytes = 0;   ///< Workspace common to all teams.
};

/// How many slots of a matrix Kernel::cycles permutes.
constexpr Index slot_count(const Pass& pass) {
  if (pass.stage == Stage::column_shuffle) return pass.rows;
  return pass.rows / pass.held_rows * pass.cols;
}

constexpr Index slot_bytes(const Pass& pass) {
  return (pass.stage == Stage::column_shuffle ? pass.cols : pass.held_rows) * pass.pitch;
}

/// The name of a kernel, as Kokkos Tools see it.
const std::string& label(Kernel kernel);

/// One launch of a pass.
struct Launch {
  Pass pass;
  Index number;
  std::byte* data;
  std::byte* shared;
};

}  // namespace layout::detail::teams
