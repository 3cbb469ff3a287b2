#include "simulated_gpu.hpp"

#include <layout/transpose/teams/kernels/all.hpp>
#include <layout/transpose/teams/word_team.hpp>
#include <support/coroutine.hpp>

#include <algorithm>
#include <cstring>
#include <deque>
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

/// One lane's view of its team. Loops are dealt out as Kokkos deals them on CUDA.
struct Lane {
  Count thread, threads, lane, lanes;
  std::byte* memory;
  const LaneOrder* order;
  Site* waits_at;

  std::byte* scratch() const { return memory; }

  void barrier(const char* file = __builtin_FILE(), int line = __builtin_LINE()) const {
    const Site site{file, line};
    if (!order->dropped_barrier.empty() && site.name() == order->dropped_barrier) return;
    *waits_at = site;
    Coroutine::pause();
  }

  template <class Body>
  void each(Count count, const Body& body) const {
    for (Count k = thread * lanes + lane; k < count; k += threads * lanes) body(k);
  }

  template <class Body>
  void each_thread(Size count, const Body& body) const {
    for (Count k = thread; k < count; k += threads) body(k);
  }

  template <class Body>
  void each_lane(Count count, const Body& body) const {
    for (Count k = lane; k < count; k += lanes) body(k);
  }
};

/// Runs teams one after the other, so that two teams that touch the same word show as well.
void run_league(const Pass& pass, Size teams, Count team_lanes, const LaneOrder& order,
                std::set<std::string>& barriers,
                const std::function<void(const Lane&, Size rank)>& body) {
  static std::deque<Coroutine> coroutines;
  while (coroutines.size() < team_lanes) coroutines.emplace_back();
  const auto lanes = static_cast<Count>(pass.lanes);
  const Count threads = team_lanes / lanes;
  std::vector<Site> sites(team_lanes);

  for (Size turn = 0; turn < teams; ++turn) {
    const Size rank = order.threads_backwards ? teams - 1 - turn : turn;
    FencedMemory scratch(pass.scratch_bytes);
    for (Count k = 0; k < team_lanes; ++k) {
      const Count thread = order.threads_backwards ? threads - 1 - k / lanes : k / lanes;
      const Count lane = order.lanes_backwards ? lanes - 1 - k % lanes : k % lanes;
      const Lane view{thread, threads, lane, lanes, scratch.data(), &order, &sites[k]};
      coroutines[k].start([&body, view, rank] { body(view, rank); });
    }
    while (!coroutines[0].done()) {
      for (Count k = 0; k < team_lanes; ++k) {
        sites[k] = {};
        coroutines[k].resume();
        if (sites[k] != sites[0]) throw std::logic_error("part of a team missed a barrier");
      }
      if (sites[0].file != nullptr) barriers.insert(sites[0].name());
    }
    scratch.check();
  }
}

}  // namespace

std::set<std::string> simulate(const std::vector<Pass>& passes, const Machine& machine,
                               std::byte* data, const LaneOrder& order) {
  std::set<std::string> barriers;
  for (const Pass& pass : passes) {
    FencedMemory workspace(pass.shared_bytes);
    for (detail::Index number = 0; number < pass.launches; ++number) {
      const Launch launch{pass, number, data, workspace.data()};
      const Words words(launch);
      visit_kernel(launch, [&](const auto& work) {
        const Shares shares(pass, work.items());
        run_league(pass, shares.teams(), static_cast<Count>(machine.team_lanes), order, barriers,
                   [&](const Lane& lane, Size rank) {
                     shares.run(WordTeam<Lane>(lane, words), rank, work);
                   });
      });
    }
    workspace.check();
  }
  return barriers;
}

}  // namespace layout::test
