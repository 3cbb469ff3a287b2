#pragma once

#include <layout/transpose/teams/kernels/cycles.hpp>
#include <layout/transpose/teams/kernels/panels.hpp>
#include <layout/transpose/teams/kernels/rotations.hpp>
#include <layout/transpose/teams/kernels/rows.hpp>
#include <layout/transpose/teams/kernels/slabs.hpp>
#include <layout/transpose/teams/kernels/staged.hpp>
#include <layout/transpose/teams/kernels/tiles.hpp>

namespace layout::detail::teams {

template <template <class> class Indexed, class Visitor>
void visit_indexed(const Launch& launch, const Visitor& visitor) {
  if (launch.pass.wide) {
    visitor(Indexed<std::uint64_t>(launch));
  } else {
    visitor(Indexed<std::uint32_t>(launch));
  }
}

/// Calls `visitor` with the kernel of a launch.
template <class Visitor>
void visit_kernel(const Launch& launch, const Visitor& visitor) {
  switch (launch.pass.kernel) {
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
      return visit_indexed<CycleMoves>(launch, visitor);
    case Kernel::small_matrices:
      return visitor(SmallTranspose(launch));
    case Kernel::square_tiles:
      return visitor(SquareTranspose(launch));
    case Kernel::slabs:
      return visit_indexed<SlabTranspose>(launch, visitor);
  }
}

/// Deals the items of a launch out to teams.
class Shares {
 public:
  Shares(const Pass& pass, Size items)
      : items_(items),
        teams_(lesser(items, to_size(pass.teams))),
        each_(teams_ == 0 ? 0 : items / teams_),
        uses_scratch_(pass.scratch_bytes > 0),
        interleaved_(pass.kernel == Kernel::cycles) {}

  Size teams() const { return teams_; }

  /// Neighbouring items share cache lines and pages, so they go to the same team. Cycles are the
  /// exception: low slots lead most of them.
  template <class Team, class Work>
  LAYOUT_FUNCTION void run(const Team& team, Size rank, const Work& work) const {
    const Size longer = items_ - each_ * teams_;
    const Size count = each_ + (rank < longer ? 1 : 0);
    const Size first = rank * each_ + lesser(rank, longer);
    for (Size k = 0; k < count; ++k) {
      if (k > 0 && uses_scratch_) team.barrier();
      work.run(team, interleaved_ ? rank + k * teams_ : first + k);
    }
  }

 private:
  Size items_, teams_, each_;
  bool uses_scratch_, interleaved_;
};

}  // namespace layout::detail::teams
