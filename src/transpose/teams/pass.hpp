#pragma once
// What the team planner hands to the kernels.

#include <layout/transpose/base/step.hpp>
#include <layout/transpose/teams/copy_launch.hpp>

#include <cstddef>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>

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
  round_trip,       ///< The whole array permuted into the workspace, and copied back.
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

/// One sweep over the array. This is what all kinds of pass have.
struct Pass {
  Kernel kernel = Kernel::cycles;
  bool inverse = false;  ///< Undo the permutation.
  bool wide = false;     ///< Indices need 64 bits.

  Index launches = 1;    ///< Kernel launches; each waits for the one before.
  Index teams = 1;       ///< Upper bound on the league size.
  Index busy_teams = 1;  ///< Those that keep the machine busy.
  Index team_lanes = 0;  ///< At most.
  Index warp_lanes = 1;
  Index scratch_bytes = 0;  ///< For each team.
  Index shared_bytes = 0;   ///< Workspace common to all teams.
};

/// A pass over a batch of row-major matrices, whose elements have `pitch` bytes.
struct MatrixPass : Pass {
  Index batch = 1, rows = 1, cols = 1, pitch = 1;
};

/// A stage of C2R, by any kernel from Kernel::rows to Kernel::fine_rotation.
struct ShufflePass : MatrixPass {
  Stage stage = Stage::rotation;
  /// The pass moves `slices` slices of each element, of `size` bytes, starting at byte `offset`.
  /// That is how elements too large for scratch get through it.
  Index size = 1, slices = 1, offset = 0;
  Index height = 1, width = 1;           ///< The block that a team holds at a time.
  Index band_rows = 1;                   ///< The rows that a team works down, where it does so.
  Index round_rows = 1, round_cols = 1;  ///< The block that Kernel::staged puts in the workspace.
};

/// A further step that slabs do on the way. It moves whole rows of their result, in bunches:
/// [any][rows][cols][bunch] becomes [any][cols][rows][bunch].
struct RowOrder {
  Index rows = 1, cols = 1, bunch = 1;
};

/// Kernel::slabs.
struct SlabRoundsPass : MatrixPass {
  Index slab_rows = 1;
  Index matrices_a_round = 1;
  RowOrder row_order;
};

/// Kernel::cycles. Its stage says what a slot is.
struct CyclePass : MatrixPass {
  Stage stage = Stage::transpose;
  Index slab_rows = 1;   ///< The elements of a vector, after Kernel::slabs.
  RowOrder row_order;    ///< As in that pass.
  Index panel_cols = 1;  ///< The columns that rotate as one, in a stage that rotates.
  Index cut_spacing = 1;
  Index walk_bytes = 1, walk_lanes = 1, walks_a_team = 1;
};

/// Kernel::small_matrices and Kernel::square_tiles, whose tiles the planner chooses.
struct FixedTilePass : MatrixPass {
  /// In words of one byte: an element, the columns, the rows, and the axes of the batch. For
  /// squares it has only the first tile of each matrix.
  WordCopy words{1, 1};
  TileExtents tile{};
  Index sizes = 1;  ///< All that a word must divide, or-ed together.
};

/// A pass whose launches are plain copies. Only GPUs have these.
struct CopyListPass : Pass {
  std::function<CopyLaunch(Index)> copy;  ///< Gives each launch, and allocates nothing.
};

/// A pass of any kind. * and -> reach what all kinds have.
class AnyPass {
 public:
  template <class Kind, class = std::enable_if_t<std::is_base_of_v<Pass, Kind>>>
  AnyPass(Kind pass) : pass_(std::move(pass)) {}

  const Pass& operator*() const {
    return std::visit([](const Pass& pass) -> const Pass& { return pass; }, pass_);
  }
  const Pass* operator->() const { return &**this; }
  Pass* operator->() { return const_cast<Pass*>(&**this); }

  template <class Kind>
  const Kind& as() const {
    return std::get<Kind>(pass_);
  }

  /// Null for a pass of another kind.
  template <class Kind>
  const Kind* if_is() const {
    return std::get_if<Kind>(&pass_);
  }

 private:
  std::variant<ShufflePass, SlabRoundsPass, CyclePass, FixedTilePass, CopyListPass> pass_;
};

inline TileLimits tile_limits(const Pass& pass) {
  return {pass.team_lanes, pass.warp_lanes, pass.scratch_bytes, pass.busy_teams};
}

/// Where a team's scratch starts, when it is part of the workspace.
constexpr Index scratch_offset(const Pass& pass, Index rank) {
  return whole_lines(pass.shared_bytes) + rank * pass.scratch_bytes;
}

/// The step that undoes this one.
constexpr Step reversed(const Step& step) {
  return {step.batch, step.cols, step.rows, step.inner_bytes};
}

/// Whether Kernel::cycles also rotates the rows, by an amount for each panel of `panel_cols`.
constexpr bool has_turning_panels(const CyclePass& pass) {
  return pass.stage == Stage::rotation || pass.stage == Stage::column_shuffle;
}

constexpr bool slots_are_rows(const CyclePass& pass) {
  return has_turning_panels(pass) || pass.stage == Stage::row_order;
}

/// How many slots of a matrix Kernel::cycles permutes.
constexpr Index slot_count(const CyclePass& pass) {
  return slots_are_rows(pass) ? pass.rows : pass.rows / pass.slab_rows * pass.cols;
}

constexpr Index slot_bytes(const CyclePass& pass) {
  return (slots_are_rows(pass) ? pass.cols : pass.slab_rows) * pass.pitch;
}

/// How much of a slot goes to one place.
constexpr Index panel_bytes(const CyclePass& pass) {
  return has_turning_panels(pass) ? pass.panel_cols * pass.pitch : slot_bytes(pass);
}

/// How many words of a slot a lane moves along a cycle at a time.
constexpr Count words_a_hop(Index word) {
  return word < 4 ? 8 : word < 16 ? 4 : 2;
}

/// All sizes and offsets that a word of the pass must divide, or-ed together.
constexpr Index pass_sizes(const CyclePass& pass) {
  return slot_bytes(pass) | panel_bytes(pass) | pass.rows % pass.slab_rows * pass.pitch;
}

constexpr Index pass_sizes(const ShufflePass& pass) {
  return pass.pitch | pass.offset | pass.size;
}

/// The name of a kernel, as Kokkos Tools see it.
const std::string& label(Kernel kernel);

/// One launch of a pass.
struct Launch {
  const AnyPass& pass;
  Index number;
  std::byte* data;
  std::byte* shared;
};

}  // namespace layout::detail::teams
