// The device kernels on simulated teams, in the orders that expose races.

#include "cases.hpp"
#include "simulated_gpu.hpp"

#include <gtest/gtest.h>

#include <map>
#include <tuple>

namespace layout::test {
namespace {

bool survives(const Case& c, const std::vector<teams::Pass>& passes, const teams::Machine& machine,
              const LaneOrder& order) {
  return transposes(c, [&](Bytes& memory, std::size_t offset) {
    simulate(passes, machine, &memory[offset], order);
  });
}

/// A case on a small GPU. Some get 64-bit indices and leagues so small that teams take many items.
struct Trial {
  Case c;
  teams::Machine machine;
  std::vector<teams::Pass> passes;

  explicit Trial(std::uint64_t seed)
      : c(random_case(seed, 6000)), machine(small_gpu(256 << seed % 3, 3, 2)) {
    // On a wide machine, kernels that all teams share win over those with one team a panel.
    if (seed % 7 < 2) machine.teams = 64;
    passes = c.plan(machine).passes();
    for (teams::Pass& pass : passes) {
      pass.wide = seed / 3 % 2 == 1;
      if (seed / 6 % 4 != 0) pass.teams = std::min<Index>(pass.teams, 2);
    }
  }
};

TEST(SimulatedGpu, EveryKernelIsRightInEveryOrderOfThreadsAndLanes) {
  std::set<std::tuple<teams::Kernel, teams::Stage, bool, bool>> variants;
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    const Trial trial(seed);
    const bool lanes_agree = seed % 5 != 0;
    for (const bool backwards : {false, true}) {
      ASSERT_TRUE(
          survives(trial.c, trial.passes, trial.machine, {backwards, backwards == lanes_agree, ""}))
          << trial.c << (backwards ? ", backwards: " : ": ")
          << trial.c.plan(trial.machine).describe();
    }
    for (const teams::Pass& pass : trial.passes) {
      variants.insert({pass.kernel, pass.stage, pass.inverse, pass.wide});
    }
  }
  // Rows, folded rows and slabs have one stage; panels and both rotations two; staged three; and
  // cycles two that can be undone. Three passes are whole steps. All come in two index widths.
  constexpr std::size_t reversible = 3 * 1 + 3 * 2 + 3 + 2;
  EXPECT_EQ(variants.size(), 2 * (2 * reversible + 3));
}

TEST(SimulatedGpu, FullTeamsAreRightWithCudaLimits) {
  const teams::Machine machine = teams::gpu_machine(2048, cuda_scratch_bytes);
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Case c = random_case(seed, 150'000);
    if (c.algorithm == Algorithm::cycles) continue;
    const teams::TeamPlan plan = c.plan(machine);
    for (const bool backwards : {false, true}) {
      ASSERT_TRUE(survives(c, plan.passes(), machine, {backwards, backwards, ""}))
          << c << ": " << plan.describe();
    }
  }
}

TEST(SimulatedGpu, RemovingAnyBarrierIsCaught) {
  constexpr std::size_t barriers_in_kernels = 9;
  std::map<std::string, bool> caught;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Trial trial(seed);
    Bytes data(static_cast<std::size_t>(trial.c.step.bytes()));
    for (const std::string& barrier : simulate(trial.passes, trial.machine, data.data(), {})) {
      caught[barrier] = caught[barrier] ||
                        !survives(trial.c, trial.passes, trial.machine, {false, false, barrier}) ||
                        !survives(trial.c, trial.passes, trial.machine, {true, true, barrier});
    }
  }
  EXPECT_EQ(caught.size(), barriers_in_kernels);
  for (const auto& [barrier, failed] : caught) EXPECT_TRUE(failed) << barrier;
}

}  // namespace
}  // namespace layout::test
