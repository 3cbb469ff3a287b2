#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/kokkos/launch_league.hpp>
#include <layout/transpose/teams/planner/copy_plan.hpp>

#include <cstddef>
#include <string>
#include <type_traits>

namespace layout::detail::teams {

/// A strided copy in one pass on Kokkos teams, with no workspace. With std::byte it moves elements
/// of any size and alignment. Arithmetic types must be aligned, and are converted by static_cast.
template <class ExecutionSpace, class To = std::byte, class From = To>
class TeamCopy {
 public:
  TeamCopy(const ExecutionSpace& space, const StridedCopy& copy)
      : plan_(copy, converts, gpu_machine_of(space)) {}

  /// Queues the copy on `space`.
  void run(const ExecutionSpace& space, std::byte* to, const std::byte* from) const;

  /// One line.
  std::string describe() const { return plan_.describe(); }

 private:
  static constexpr bool converts = !std::is_same_v<To, std::byte>;

  CopyPlan plan_;
};

template <class ExecutionSpace, class To, class From>
void TeamCopy<ExecutionSpace, To, From>::run(const ExecutionSpace& space, std::byte* to,
                                             const std::byte* from) const {
  plan_.template visit_leagues<To, From>(
      to, from, [&](const auto& league) { launch_league(space, plan_.label(), league); });
}

#ifdef LAYOUT_HAS_DEVICE
extern template class TeamCopy<Kokkos::DefaultExecutionSpace>;
#endif

}  // namespace layout::detail::teams
