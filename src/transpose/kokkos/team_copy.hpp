#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/kokkos/launch_league.hpp>
#include <layout/transpose/teams/kernels/assign.hpp>
#include <layout/transpose/teams/planner/copy_plan.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <type_traits>

namespace layout::detail::teams {

/// In place of a functor, for a copy that converts nothing.
struct MoveWords {};

/// A strided copy in one pass on Kokkos teams, with no workspace. With the default arguments it
/// moves elements of any size and alignment. Otherwise it calls `assign(To&, const From&)` once for
/// each element of the destination, in any order. Both arrays must then be aligned to their types.
template <class ExecutionSpace, class To = std::byte, class From = To, class Assign = MoveWords,
          bool FromMovesAsBytes = true, class Runtime = RuntimeOf<ExecutionSpace>>
class TeamCopy {
 public:
  /// Loads the kernels, or throws Refusal.
  TeamCopy(const ExecutionSpace& space, const StridedCopy& copy, const Assign& assign = Assign())
      : plan_(TeamCopyPlan::recent(copy, converts, gpu_machine_of<Runtime>(space))),
        assign_(assign) {
    visit(space, Action::load, nullptr, nullptr);
  }

  /// Queues the copy on `space`, or throws LaunchFailure.
  void run(const ExecutionSpace& space, std::byte* to, const std::byte* from) const {
    visit(space, Action::launch, to, from);
  }

  /// One line.
  std::string describe() const { return plan_->describe(); }

 private:
  static constexpr bool converts = !std::is_same_v<Assign, MoveWords>;

  void visit(const ExecutionSpace& space, Action action, std::byte* to,
             const std::byte* from) const;

  std::shared_ptr<const TeamCopyPlan> plan_;
  Assign assign_;
};

// Not inline, so that the kernels for words are compiled only into the library.
template <class ExecutionSpace, class To, class From, class Assign, bool FromMovesAsBytes,
          class Runtime>
void TeamCopy<ExecutionSpace, To, From, Assign, FromMovesAsBytes, Runtime>::visit(
    const ExecutionSpace& space, Action action, std::byte* to, const std::byte* from) const {
  const auto hand = [&](const auto& league) {
    hand_over<Runtime>(space, action, plan_->label(), league);
  };
  const auto each = [&](const TilePlan& tiles, [[maybe_unused]] Index word, std::byte* target,
                        std::byte* source) {
    if constexpr (converts) {
      using Work = TileAssign<To, From, Assign, FromMovesAsBytes>;
      hand(tile_league(Work(tiles, target, source, assign_)));
    } else {
      visit_tile_copy(tiles, word, target, source, hand);
    }
  };
  if (action == Action::launch) return plan_->each_launch(to, from, each);
  if constexpr (!converts) warm_up<Runtime>(space);
  plan_->each_word(each);
}

#ifdef LAYOUT_HAS_DEVICE
extern template class TeamCopy<Kokkos::DefaultExecutionSpace>;
#endif

}  // namespace layout::detail::teams
