#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/teams/kernels/assign.hpp>
#include <layout/transpose/teams/kernels/league.hpp>
#include <layout/transpose/teams/planner/machine.hpp>
#include <layout/transpose/teams/planner/tile_plan.hpp>

#include <cstddef>
#include <string>

namespace layout::detail::teams {

/// A strided copy as launches of the tile kernel: one, unless it has more axes than a box.
class CopyPlan {
 public:
  /// A copy that `converts` moves whole elements. Any other moves words of them.
  CopyPlan(const StridedCopy& copy, bool converts, const Machine& machine);

  /// The name of the kernel, as Kokkos Tools see it.
  const std::string& label() const { return label_; }

  std::string describe() const;

  /// Calls `visitor` with each league of a plain copy, and allocates nothing.
  template <class Visitor>
  void visit_leagues(std::byte* to, const std::byte* from, const Visitor& visitor) const {
    const Index word = lesser(word_bytes(to, word_), word_bytes(from, word_));
    const TilePlan tiles = word == word_ ? aligned_ : plan_for(word);
    each_launch(to, from, [&](std::byte* target, std::byte* source) {
      with_word(word, [&](auto type) {
        visitor(tile_league(TileCopy<decltype(type)>(tiles, target, source)));
      });
    });
  }

  /// The same for a copy that converts.
  template <class To, class From, class Assign, class Visitor>
  void visit_leagues(std::byte* to, const std::byte* from, const Assign& assign,
                     const Visitor& visitor) const {
    each_launch(to, from, [&](std::byte* target, std::byte* source) {
      visitor(tile_league(TileAssign<To, From, Assign>(aligned_, target, source, assign)));
    });
  }

 private:
  template <class Body>
  void each_launch(std::byte* to, const std::byte* from, const Body& body) const {
    for (Index k = 0; k < launches_; ++k) {
      const Offsets at = locate(outer_, k);
      body(to + at.to, const_cast<std::byte*>(from) + at.from);
    }
  }

  TilePlan plan_for(Index word) const;

  std::string label_ = "layout::copy_tiles";
  Axes axes_, outer_;
  Index element_bytes_, word_, launches_ = 0;
  bool converts_;
  TileLimits limits_;
  TilePlan aligned_;
};

}  // namespace layout::detail::teams
