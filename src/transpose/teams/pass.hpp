#pragma once
// What the team planner hands to the kernels.

#include <layout/transpose/base/step.hpp>
#include <layout/transpose/teams/box_copy.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

namespace layout::detail::teams {

enum class Kernel {
  rows,             ///< Whole rows through team scratch.
  folded_rows,      ///< The same, with the first rotation done on the way in.
  panels,           ///< Panels of whole columns through team scratch.
  staged,           ///< Rows or columns gathered into the workspace by all teams, then copied back.
  coarse_rotation,  ///< Each panel rotated as one, along analytic cycles. For CPUs.
  fine_rotation,    ///< The columns of a panel rotated against each other, in a sliding window.
  cycles,           ///< Slots of contiguous bytes moved along the cycles of a permutation.
  small_matrices,   ///< Whole matrices through padded team scratch.
  square_tiles,     ///< Pairs of tiles exchanged across the diagonal.
  slabs,            ///< Slabs of rows transposed, each into the space that the last one left.
  sort_groups,      ///< The first pass of the slide route.
  slide_groups,     ///< The second. The workspace carries data from one to the other.
  shift,            ///< Gaps narrowed or widened.
};

/// The permutation that a kernel applies, where it knows more than one.
enum class Stage {
  rotation,        ///< The first stage of C2R.
  row_shuffle,     ///< The second.
  column_shuffle,  ///< The third.
  row_order,       ///< What remains of the third once its columns have been rotated.
  transpose,       ///< The whole step.
  slab_vectors,    ///< What remains after Kernel::slabs.
};

/// What Kernel::square_tiles needs to know of its matrices, which may have gaps.
struct SquareTiles {
  /// In words of one byte: an element, the columns and the rows of one tile, and the batch.
  Box box;
  TileExtents tile;
  Index sizes;  ///< All that a word must divide, or-ed together.
};

/// One sweep over the array. Unless it consists of copies, that is a batch of row-major matrices.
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
  Index group = 1;  ///< Matrices a round of slabs or a tile; walks a team in cycles.

  /// A further step that slabs do on the way. It moves whole rows of their result, and counts those
  /// in place of bytes.
  Step row_order{1, 1, 1, 1};

  std::shared_ptr<const SquareTiles> squares;

  /// Gives each launch of the slide route or of a shift, and allocates nothing.
  std::function<BoxCopy(Index)> copy;

  Index launches = 1;       ///< Kernel launches; each waits for the one before.
  Index teams = 1;          ///< Upper bound on the league size.
  Index busy_teams = 1;     ///< Those that keep the machine busy.
  Index team_lanes = 0;     ///< At most.
  Index lanes = 0;          ///< Of a walk in cycles, and otherwise of a warp.
  Index scratch_bytes = 0;  ///< For each team.
  Index shared_bytes = 0;   ///< Workspace common to all teams.
};

/// The step that undoes this one.
constexpr Step reversed(const Step& step) {
  return {step.batch, step.cols, step.rows, step.inner_bytes};
}

/// Whether Kernel::cycles also rotates the rows, by an amount for each panel of `held_cols`.
constexpr bool has_turning_panels(const Pass& pass) {
  return pass.stage == Stage::rotation || pass.stage == Stage::column_shuffle;
}

constexpr bool slots_are_rows(const Pass& pass) {
  return has_turning_panels(pass) || pass.stage == Stage::row_order;
}

/// How many slots of a matrix Kernel::cycles permutes.
constexpr Index slot_count(const Pass& pass) {
  return slots_are_rows(pass) ? pass.rows : pass.rows / pass.held_rows * pass.cols;
}

constexpr Index slot_bytes(const Pass& pass) {
  return (slots_are_rows(pass) ? pass.cols : pass.held_rows) * pass.pitch;
}

/// How much of a slot goes to one place.
constexpr Index panel_bytes(const Pass& pass) {
  return has_turning_panels(pass) ? pass.held_cols * pass.pitch : slot_bytes(pass);
}

/// All sizes and offsets that a word of the pass must divide, or-ed together.
constexpr Index pass_sizes(const Pass& pass) {
  if (pass.kernel != Kernel::cycles) return pass.pitch | pass.offset | pass.size;
  return slot_bytes(pass) | panel_bytes(pass) | pass.rows % pass.held_rows * pass.pitch;
}

/// The name of a kernel, as Kokkos Tools see it.
const std::string& label(Kernel kernel);

/// One launch of a pass.
struct Launch {
  const Pass& pass;
  Index number;
  std::byte* data;
  std::byte* shared;
};

}  // namespace layout::detail::teams
