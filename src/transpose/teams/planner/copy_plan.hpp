#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/teams/kernels/league.hpp>
#include <layout/transpose/teams/planner/machine.hpp>
#include <layout/transpose/teams/planner/tile_plan.hpp>

#include <cstddef>
#include <string>
#include <type_traits>

namespace layout::detail::teams {

/// A strided copy as launches of the tile kernel: one, unless it has more axes than a box.
class CopyPlan {
 public:
  /// A copy that `converts` moves whole elements. Any other moves words of them.
  CopyPlan(const StridedCopy& copy, bool converts, const Machine& machine);

  /// The name of the kernel, as Kokkos Tools see it.
  const std::string& label() const { return label_; }

  std::string describe() const;

  /// Calls `visitor` with each league to launch, and allocates nothing.
  template <class To, class From, class Visitor>
  void visit_leagues(std::byte* to, const std::byte* from, const Visitor& visitor) const {
    const Index word = converts_ ? word_ : lesser(word_bytes(to, word_), word_bytes(from, word_));
    const TilePlan tiles = word == word_ ? aligned_ : plan_for(word);
    for (Index k = 0; k < launches_; ++k) {
      const Offsets at = locate(outer_, k);
      if constexpr (std::is_same_v<To, std::byte>) {
        with_word(word, [&](auto type) {
          visitor(tile_league(TileCopy<decltype(type)>(tiles, to + at.to, from + at.from)));
        });
      } else {
        visitor(tile_league(TileCopy<To, From>(tiles, to + at.to, from + at.from)));
      }
    }
  }

 private:
  TilePlan plan_for(Index word) const;

  std::string label_ = "layout::copy_tiles";
  Axes axes_, outer_;
  Index element_bytes_, word_, launches_ = 0;
  bool converts_;
  TileLimits limits_;
  TilePlan aligned_;
};

}  // namespace layout::detail::teams
