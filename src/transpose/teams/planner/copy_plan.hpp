#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/teams/machine.hpp>
#include <layout/transpose/teams/tile_plan.hpp>

#include <cstddef>
#include <memory>
#include <string>

namespace layout::detail::teams {

/// A strided copy as launches of the tile kernel: one, unless it has more axes than a WordCopy.
class TeamCopyPlan {
 public:
  /// A copy that `converts` moves whole elements. Any other moves words of them.
  TeamCopyPlan(const StridedCopy& copy, bool converts, const Machine& machine);

  /// The same, planned only if this thread has not seen it lately.
  static std::shared_ptr<const TeamCopyPlan> recent(const StridedCopy& copy, bool converts,
                                                    const Machine& machine);

  /// The name of the kernel, as Kokkos Tools see it.
  const std::string& label() const { return label_; }

  std::string describe() const;

  /// Calls `body(tiles, word, to, from)` for each launch, and allocates nothing.
  template <class Body>
  void each_launch(std::byte* to, const std::byte* from, const Body& body) const {
    const Index word = converts_ ? word_ : lesser(word_bytes(to, word_), word_bytes(from, word_));
    const TilePlan tiles = word == word_ ? aligned_ : plan_for(word);
    for (Index k = 0; k < launches_; ++k) {
      const Offsets at = locate(outer_, k);
      body(tiles, word, to + at.to, const_cast<std::byte*>(from) + at.from);
    }
  }

  /// Calls `body` in the same way, with no arrays, for each word that a run could take.
  template <class Body>
  void each_word(const Body& body) const {
    for (Index word = converts_ ? word_ : 1; launches_ > 0 && word <= word_; word *= 2) {
      body(aligned_, word, nullptr, nullptr);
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
