#pragma once

#include <layout/transpose/teams/kernels/copy_launches.hpp>
#include <layout/transpose/teams/kernels/cycles.hpp>
#include <layout/transpose/teams/kernels/league.hpp>
#include <layout/transpose/teams/kernels/matrices.hpp>
#include <layout/transpose/teams/kernels/panels.hpp>
#include <layout/transpose/teams/kernels/rotations.hpp>
#include <layout/transpose/teams/kernels/rows.hpp>
#include <layout/transpose/teams/kernels/slabs.hpp>
#include <layout/transpose/teams/kernels/staged.hpp>
#include <layout/transpose/teams/kernels/word_team.hpp>

#include <type_traits>

namespace layout::detail::teams {

template <template <class> class Indexed, class Kind = ShufflePass, class Visitor>
void visit_indexed(const Launch& launch, const Visitor& visitor) {
  const Kind& pass = launch.pass.as<Kind>();
  if (pass.wide) {
    visitor(Indexed<std::uint64_t>(pass, launch));
  } else {
    visitor(Indexed<std::uint32_t>(pass, launch));
  }
}

template <class Visitor>
void visit_fixed_tiles(const FixedTilePass& pass, const Launch& launch, const Visitor& visitor) {
  with_word(word_bytes(launch.data, pass.sizes), [&](auto word) {
    using W = decltype(word);
    if (pass.kernel == Kernel::square_tiles) return visitor(SquareTranspose<W>(pass, launch));
    visitor(TileCopy<W>(plan_fixed_tiles(pass, sizeof(W)), launch.data, launch.data));
  });
}

template <class Visitor>
void visit_slabs(const SlabRoundsPass& pass, const Launch& launch, const Visitor& visitor) {
  const SlabCopy copy(pass, launch);
  with_word(copy.words.word, [&](auto word) {
    using W = decltype(word);
    if (copy.first_slot >= 0) return visitor(SlabTranspose<W>(pass, copy));
    visitor(TileCopy<W>(plan_tiles(copy.words, tile_limits(pass)), copy.to, copy.from));
  });
}

/// Calls `visitor` with the kernel of a launch.
template <class Visitor>
void visit_kernel(const Launch& launch, const Visitor& visitor) {
  switch (launch.pass->kernel) {
    case Kernel::rows:
      return visit_indexed<RowShuffle>(launch, visitor);
    case Kernel::folded_rows:
      return visit_indexed<FoldedRowShuffle>(launch, visitor);
    case Kernel::panels:
      return visit_indexed<PanelShuffle>(launch, visitor);
    case Kernel::staged:
      return visit_indexed<StagedShuffle>(launch, visitor);
    case Kernel::coarse_rotation:
      return visit_indexed<CoarseRotation>(launch, visitor);
    case Kernel::fine_rotation:
      return visit_indexed<FineRotation>(launch, visitor);
    case Kernel::cycles:
      return visit_indexed<CycleMoves, CyclePass>(launch, visitor);
    case Kernel::small_matrices:
    case Kernel::square_tiles:
      return visit_fixed_tiles(launch.pass.as<FixedTilePass>(), launch, visitor);
    case Kernel::slabs:
      return visit_slabs(launch.pass.as<SlabRoundsPass>(), launch, visitor);
    default:
      return;  // Only GPUs have a CopyListPass, through visit_league.
  }
}

/// A kernel that moves elements, on a team that moves words.
template <class Work, class W>
struct InWords {
  Work work;
  Words words;

  Size items() const { return work.items(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    work.run(WordTeam<Team, W>(team, words), item);
  }
};

/// The word sizes for which a kernel is compiled. Each costs seconds of a build, and a narrower
/// word does the same work in more instructions.
template <class Work>
inline constexpr unsigned compiled_words = 1 | 4 | 8;
template <template <class> class Indexed>
inline constexpr unsigned compiled_words<Indexed<std::uint64_t>> = 1 | 4;
template <>
inline constexpr unsigned compiled_words<CycleMoves<std::uint32_t>> = 1 | 2 | 4 | 8 | 16;

template <class Work>
inline constexpr bool follows_cycles = false;
template <class U>
inline constexpr bool follows_cycles<CycleMoves<U>> = true;

/// Calls `visitor` with the league that runs a launch on a GPU.
template <class Visitor>
void visit_league(const Launch& launch, const Visitor& visitor) {
  const auto in_tiles = [&](const auto& work) { visitor(tile_league(work, launch.pass->teams)); };
  if (const auto* copies = launch.pass.if_is<CopyListPass>()) {
    return visit_copy_launch(*copies, launch, in_tiles);
  }
  visit_kernel(launch, [&](const auto& work) {
    using Work = std::decay_t<decltype(work)>;
    if constexpr (is_tile_kernel<Work>) {
      in_tiles(work);
    } else if constexpr (!is_for_cpus<Work>) {
      const auto& pass =
          launch.pass.as<std::conditional_t<follows_cycles<Work>, CyclePass, ShufflePass>>();
      with_word<compiled_words<Work>>(word_bytes(launch.data, pass_sizes(pass)), [&](auto word) {
        const InWords<Work, decltype(word)> in_words{work, Words(pass, sizeof(word))};
        visitor(League(in_words, pass.teams, pass.team_lanes, pass.scratch_bytes));
      });
    }
  });
}

}  // namespace layout::detail::teams
