#include "simulated_gpu.hpp"

#include <layout/transpose/teams/kernels/all.hpp>
#include <support/coroutine.hpp>

#include <algorithm>
#include <cstring>
#include <deque>
#include <functional>
#include <stdexcept>
#include <vector>

namespace layout::test {
namespace {

using namespace detail::teams;

/// Memory that starts out as junk and has a guard behind it.
class FencedMemory {
 public:
  explicit FencedMemory(detail::Index bytes)
      : bytes_(to_size(bytes)), memory_(bytes_ + 4096, junk) {}

  std::byte* data() { return memory_.data(); }

  void check() const {
    for (Size at = bytes_; at < memory_.size(); ++at) {
      if (memory_[at] != junk) throw std::logic_error("a kernel wrote beyond its memory");
    }
  }

 private:
  static constexpr std::byte junk{0xA5};
  Size bytes_;
  std::vector<std::byte> memory_;
};

struct Site {
  const char* file = nullptr;
  int line = 0;

  bool operator!=(const Site& other) const { return file != other.file || line != other.line; }
  std::string name() const { return std::strrchr(file, '/') + 1 + (':' + std::to_string(line)); }
};

/// One lane's view of its team.
struct Lane {
  Size team;
  Count number, count;
  std::byte* memory;
  int memory_bytes;
  const LaneOrder* order;
  Site* waits_at;

  Size rank() const { return team; }
  Count lane() const { return number; }
  Count lanes() const { return count; }

  /// Before 4.0 Kokkos rounds the request up to 8 bytes, but not the policy's size, and gives null
  /// when the one passes the other.
  void* get_shmem(int bytes) const {
    if (detail::round_up(bytes, 8) > memory_bytes) fail("get_shmem returned null");
    return memory;
  }

  void barrier(const char* file = __builtin_FILE(), int line = __builtin_LINE()) const {
    const Site site{file, line};
    if (!order->dropped_barrier.empty() && site.name() == order->dropped_barrier) return;
    *waits_at = site;
    Coroutine::pause();
  }

  /// An exception cannot leave a coroutine, so the team finds it at the lane's next stop.
  void fail(const char* why) const {
    *waits_at = {why, -1};
    Coroutine::pause();
  }
};

/// Runs teams one after the other, so that two teams that touch the same word show as well.
struct Device {
  const Machine& machine;
  const LaneOrder& order;
  std::set<std::string> barriers;

  template <class Work>
  void operator()(const League<Work>& league) {
    // Kernel arguments end at 4 KiB, and Kokkos adds its policy to the closure.
    static_assert(sizeof league <= 3 << 10);
    launch(league.teams(), league.lanes(), league.scratch_bytes(),
           [&](const Lane& lane) { league.run(lane); });
  }

  void launch(int teams, int team_lanes, int scratch_bytes,
              const std::function<void(const Lane&)>& body) {
    if (team_lanes < 1 || team_lanes > machine.team_lanes || teams < 0 ||
        scratch_bytes > machine.scratch_bytes + scratch_slack) {
      throw std::logic_error("Kokkos would refuse this policy");
    }
    const auto lanes = static_cast<Count>(team_lanes);
    static std::deque<Coroutine> coroutines;
    while (coroutines.size() < lanes) coroutines.emplace_back();
    std::vector<Site> sites(lanes);

    for (int turn = 0; turn < teams; ++turn) {
      const Size rank = to_size(order.backwards ? teams - 1 - turn : turn);
      // Kokkos aligns scratch to 8 bytes and no more.
      const int skipped = turn % 2 == 0 ? 8 : 0;
      FencedMemory scratch(skipped + scratch_bytes);
      for (Count k = 0; k < lanes; ++k) {
        const Count lane = order.backwards ? lanes - 1 - k : k;
        const Lane view{rank,          lane,   lanes,    scratch.data() + skipped,
                        scratch_bytes, &order, &sites[k]};
        coroutines[k].start([&body, view] { body(view); });
      }
      while (!coroutines[0].done()) {
        for (Count k = 0; k < lanes; ++k) {
          sites[k] = {};
          coroutines[k].resume();
          if (sites[k].line < 0) throw std::logic_error(sites[k].file);
          if (sites[k] != sites[0]) throw std::logic_error("part of a team missed a barrier");
        }
        if (sites[0].file != nullptr) barriers.insert(sites[0].name());
      }
      scratch.check();
    }
  }
};

}  // namespace

std::set<std::string> simulate(const std::vector<AnyPass>& passes, const Machine& machine,
                               std::byte* data, const LaneOrder& order) {
  Device device{machine, order, {}};
  FencedMemory workspace(0);
  for (const AnyPass& pass : passes) {
    const Kernel inherits = pass->inverse ? Kernel::sort_groups : Kernel::slide_groups;
    if (pass->kernel != inherits) workspace = FencedMemory(pass->shared_bytes);
    for (detail::Index number = 0; number < pass->launches; ++number) {
      visit_league({pass, number, data, workspace.data()}, std::ref(device));
    }
    workspace.check();
  }
  return device.barriers;
}

void simulate(const detail::StridedCopy& copy, const Machine& machine, std::byte* to,
              const std::byte* from, const LaneOrder& order) {
  Device device{machine, order, {}};
  TeamCopyPlan(copy, false, machine).each_launch(to, from, [&](const auto&... launch) {
    visit_tile_copy(launch..., std::ref(device));
  });
}

int league_size(const AnyPass& pass, detail::Index number) {
  // Nothing runs, so nothing is read or written.
  alignas(widest_word) static std::byte memory[1];
  int teams = 0;
  visit_league({pass, number, memory, memory}, [&](const auto& league) { teams = league.teams(); });
  return teams;
}

}  // namespace layout::test
