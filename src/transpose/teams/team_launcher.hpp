#pragma once
// Runs the kernels on Kokkos teams of any size. The library compiles this once for its device.

#include <layout/transpose/teams/kernels/all.hpp>
#include <layout/transpose/teams/launchers.hpp>
#include <layout/transpose/teams/word_team.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>

namespace layout::detail::teams {

/// A Kokkos team member, as WordTeam wants it.
template <class Member>
class KokkosMember {
 public:
  KOKKOS_FORCEINLINE_FUNCTION KokkosMember(const Member& member, std::byte* scratch)
      : member_(member), scratch_(scratch) {}

  KOKKOS_FORCEINLINE_FUNCTION std::byte* scratch() const { return scratch_; }
  KOKKOS_FORCEINLINE_FUNCTION void barrier() const { member_.team_barrier(); }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each(Count count, const Body& body) const {
    Kokkos::parallel_for(Kokkos::TeamVectorRange(member_, count), body);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_thread(Size count, const Body& body) const {
    Kokkos::parallel_for(Kokkos::TeamThreadRange(member_, static_cast<Count>(count)), body);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_lane(Count count, const Body& body) const {
    Kokkos::parallel_for(Kokkos::ThreadVectorRange(member_, count), body);
  }

 private:
  const Member& member_;
  std::byte* scratch_;
};

template <class ExecutionSpace, class Work>
struct TeamKernel {
  using Member = typename Kokkos::TeamPolicy<ExecutionSpace>::member_type;

  Work work;
  Shares shares;
  Words words;
  Index scratch_bytes;
  int host_level;  ///< 1 when a CPU is given a GPU's limits, and its own level 0 is too small.

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    const int level = runs_on_host<ExecutionSpace> ? host_level : 0;
    const WordTeam<KokkosMember<Member>> team(
        {member, aligned_scratch(member, scratch_bytes, level)}, words);
    shares.run(team, static_cast<Size>(member.league_rank()), work);
  }
};

template <class ExecutionSpace>
void TeamLauncher<ExecutionSpace>::run(const ExecutionSpace& space, const TeamPlan& plan,
                                       const Launch& launch) {
  using Policy = Kokkos::TeamPolicy<ExecutionSpace>;
  const Pass& pass = launch.pass;
  const int level = pass.scratch_bytes > usable_scratch<ExecutionSpace>() ? 1 : 0;
  const auto policy = [&](Size teams, Index threads) {
    Policy result(space, static_cast<int>(teams), static_cast<int>(threads),
                  static_cast<int>(pass.lanes));
    const auto bytes = static_cast<int>(pass.scratch_bytes + scratch_alignment);
    result.set_scratch_size(level, Kokkos::PerTeam(bytes));
    return result;
  };
  visit_kernel(launch, [&](const auto& work) {
    const Shares shares(pass, work.items());
    if (shares.teams() == 0) return;
    const TeamKernel<ExecutionSpace, std::decay_t<decltype(work)>> kernel{
        work, shares, Words(launch), pass.scratch_bytes, level};
    const Index most = policy(1, 1).team_size_max(kernel, Kokkos::ParallelForTag());
    const Index threads = std::min(plan.machine().team_lanes / pass.lanes, most);
    Kokkos::parallel_for(label(pass.kernel), policy(shares.teams(), threads), kernel);
  });
}

}  // namespace layout::detail::teams
