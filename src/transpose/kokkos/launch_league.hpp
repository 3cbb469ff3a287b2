#pragma once
// Hands a league to Kokkos. Each lane is a thread of its team, and the vector length is 1, so that
// host teams run the very code of a GPU's.

#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/device.hpp>
#include <layout/transpose/teams/kernels/league.hpp>
#include <layout/transpose/teams/machine.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <string>

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL) || \
    defined(KOKKOS_ENABLE_OPENMPTARGET)
#define LAYOUT_HAS_DEVICE
#endif

namespace layout::detail::teams {

// HIP would otherwise ration registers for teams of 1024. On CUDA, a bound on the team makes ptxas
// spill, and one on resident teams makes Kokkos refuse launches with much scratch.
#ifdef KOKKOS_ENABLE_HIP
using LeagueBounds = Kokkos::LaunchBounds<tuning::team_lanes, 1>;
#else
using LeagueBounds = Kokkos::LaunchBounds<>;
#endif

/// Without the hint, a closure of 512 bytes goes through constant memory and the host waits for it.
template <class ExecutionSpace>
using LeaguePolicy = Kokkos::TeamPolicy<ExecutionSpace, LeagueBounds,
                                        Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;

/// The level-0 scratch that kernels may count on.
template <class ExecutionSpace>
Index usable_scratch() {
  return Kokkos::TeamPolicy<ExecutionSpace>::scratch_size_max(0) - scratch_slack;
}

template <class Runtime, class ExecutionSpace>
Machine gpu_machine_of(const ExecutionSpace& space) {
  // The longest vector of a GPU's policy is its warp or wavefront.
  const Index warp_lanes = std::min(Kokkos::TeamPolicy<ExecutionSpace>::vector_length_max(), 64);
  const Index scratch_bytes = usable_scratch<ExecutionSpace>();
  // Failing better knowledge, a unit has 2048 threads and scratch for all its teams.
  Gpu gpu{ceil_div(space.concurrency(), 2048), Index{1} << 20,
          scratch_bytes + scratch_slack + reserved_scratch(1024)};
  if constexpr (Runtime::is_gpu) {
    const int device = Runtime::device_of(space);
    with_kept<Gpu>(device, [&](Gpu& own) {
      if (own.units == 0) {
        const OnDevice<Runtime> on_device(device);
        own = Runtime::gpu(device);
      }
      if (own.units > 0) gpu = own;
    });
  }
  Machine machine = gpu_machine(gpu, warp_lanes);
  // Kokkos holds every launch to the default device's limit as well.
  machine.scratch_bytes = std::min(machine.scratch_bytes, scratch_bytes);
  return machine;
}

template <class ExecutionSpace, class Work>
struct LeagueKernel {
  using KokkosMember = typename LeaguePolicy<ExecutionSpace>::member_type;

  struct Member {
    const KokkosMember& member;
    int level;

    LAYOUT_FUNCTION Size rank() const { return static_cast<Count>(member.league_rank()); }
    LAYOUT_FUNCTION Count lane() const { return static_cast<Count>(member.team_rank()); }
    LAYOUT_FUNCTION Count lanes() const { return static_cast<Count>(member.team_size()); }
    LAYOUT_FUNCTION void barrier() const { member.team_barrier(); }

    LAYOUT_FUNCTION void* get_shmem(int bytes) const {
      return member.team_scratch(level).get_shmem(bytes, level);
    }
  };

  League<Work> league;
  int host_level;  ///< 1 when a CPU is given a GPU's limits, and its own level 0 is too small.

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const KokkosMember& member) const {
    league.run(Member{member, runs_on_host<ExecutionSpace> ? host_level : 0});
  }
};

/// A kernel is loaded before any element moves, because that can fail.
enum class Action { load, launch };

/// Loading throws Refusal, and launching LaunchFailure.
template <class Runtime, class ExecutionSpace, class Work>
void hand_over(const ExecutionSpace& space, Action action, const std::string& name,
               const League<Work>& league) {
  using Policy = LeaguePolicy<ExecutionSpace>;
  if (league.teams() == 0) return;
  const bool too_large =
      runs_on_host<ExecutionSpace> && league.scratch_bytes() > Policy::scratch_size_max(0);
  const LeagueKernel<ExecutionSpace, Work> kernel{league, too_large ? 1 : 0};
  const auto policy = [&](int lanes) {
    Policy result(space, league.teams(), lanes, 1);
    result.set_scratch_size(kernel.host_level, Kokkos::PerTeam(league.scratch_bytes()));
    return result;
  };
  const auto ask = [&] { return std::max(Runtime::most_lanes(policy(1), kernel), 1); };
  int most = 0;
  if constexpr (Runtime::is_gpu) {
    // A Machine leaves scratch for the largest team, so the answer holds for every launch.
    most = loaded_once<Runtime>(Runtime::device_of(space), name, ask);
  } else {
    most = ask();
  }
  if (action == Action::load) return;
  int lanes = league.lanes();
  while (lanes > most) lanes /= 2;
  launch_checked<Runtime>(name, policy(lanes), kernel);
}

struct EmptyKernel {
  KOKKOS_INLINE_FUNCTION void operator()(int /*item*/) const {}
};

/// At the first launch from a source file, Kokkos copies its table of locks to the device and
/// waits, which a stream capture forbids. This gets that done for the file with the library's
/// kernels.
template <class Runtime, class ExecutionSpace>
void warm_up([[maybe_unused]] const ExecutionSpace& space) {
  if constexpr (Runtime::is_gpu) {
    static const auto& name = *new std::string("layout::warm_up");
    loaded_once<Runtime>(Runtime::device_of(space), name, [&] {
      Runtime::launch(name, Kokkos::RangePolicy<ExecutionSpace>(space, 0, 1), EmptyKernel());
      return 1;
    });
  }
}

}  // namespace layout::detail::teams
