#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/kokkos/launch_league.hpp>
#include <layout/transpose/teams/planner/copy_plan.hpp>

#include <cstddef>
#include <string>
#include <type_traits>

namespace layout::detail::teams {

/// A strided copy in one pass on Kokkos teams, with no workspace. With the default arguments it
/// moves elements of any size and alignment. Otherwise it calls `assign(To&, const From&)` once for
/// each element of the destination, in any order. Both arrays must then be aligned to their types,
/// and a From must bear being moved as bytes.
template <class ExecutionSpace, class To = std::byte, class From = To, class Assign = StaticCast>
class TeamCopy {
 public:
  TeamCopy(const ExecutionSpace& space, const StridedCopy& copy, const Assign& assign = Assign())
      : plan_(copy, converts, gpu_machine_of(space)), assign_(assign) {}

  /// Queues the copy on `space`.
  void run(const ExecutionSpace& space, std::byte* to, const std::byte* from) const;

  /// One line.
  std::string describe() const { return plan_.describe(); }

 private:
  static constexpr bool converts = !std::is_same_v<To, std::byte> ||
                                   !std::is_same_v<From, std::byte> ||
                                   !std::is_same_v<Assign, StaticCast>;

  CopyPlan plan_;
  Assign assign_;
};

template <class ExecutionSpace, class To, class From, class Assign>
void TeamCopy<ExecutionSpace, To, From, Assign>::run(const ExecutionSpace& space, std::byte* to,
                                                     const std::byte* from) const {
  const auto launch = [&](const auto& league) { launch_league(space, plan_.label(), league); };
  if constexpr (converts) {
    plan_.template visit_leagues<To, From>(to, from, assign_, launch);
  } else {
    plan_.visit_leagues(to, from, launch);
  }
}

#ifdef LAYOUT_HAS_DEVICE
extern template class TeamCopy<Kokkos::DefaultExecutionSpace>;
#endif

}  // namespace layout::detail::teams
