// The device kernels on simulated teams, in the orders that expose races.

#include "cases.hpp"
#include "copy_cases.hpp"
#include "simulated_gpu.hpp"

#include <layout/transpose/teams/planner/step_chain.hpp>

#include <gtest/gtest.h>

#include <map>
#include <tuple>

namespace layout::test {
namespace {

bool survives(const Case& c, const std::vector<teams::AnyPass>& passes,
              const teams::Machine& machine, const LaneOrder& order) {
  return transposes(c, [&](Bytes& memory, std::size_t offset) {
    simulate(passes, machine, &memory[offset], order);
  });
}

/// A case on a small GPU. Some get 64-bit indices and leagues so small that teams take many items.
struct Trial {
  Case c;
  teams::Machine machine;
  std::vector<teams::AnyPass> passes;

  explicit Trial(std::uint64_t seed)
      : c(random_case(seed, 6000)), machine(small_gpu(256 << seed % 3, 8, 2 << seed % 2)) {
    // On a wide machine, kernels that all teams share win over those with one team a panel.
    if (seed % 7 < 2) machine.teams = 64;
    passes = c.plan(machine).passes();
    for (teams::AnyPass& pass : passes) {
      pass->wide = seed / 3 % 2 == 1;
      if (seed / 6 % 4 != 0) pass->teams = std::min<Index>(pass->teams, 2);
    }
  }
};

TEST(SimulatedGpu, EveryKernelIsRightInEveryOrderOfTeamsAndLanes) {
  std::set<std::tuple<teams::Kernel, teams::Stage, bool, bool>> variants;
  for (std::uint64_t seed = 0; seed < 8000; ++seed) {
    const Trial trial(seed);
    const std::size_t known = variants.size();
    for (const teams::AnyPass& pass : trial.passes) {
      variants.insert({pass->kernel, stage_of(pass), pass->inverse, pass->wide});
    }
    // Later seeds only look for the rare variants.
    if (seed >= 800 && variants.size() == known) continue;
    for (const bool backwards : {false, true}) {
      ASSERT_TRUE(survives(trial.c, trial.passes, trial.machine, {backwards, ""}))
          << trial.c << (backwards ? ", backwards: " : ": ")
          << trial.c.plan(trial.machine).describe();
    }
  }
  // Rows, folded rows and slabs have one stage; panels and the fine rotation two; staged three; and
  // cycles three that can be undone. Three passes are whole steps. All come in two index widths.
  constexpr std::size_t reversible = 3 * 1 + 2 * 2 + 3 + 3;
  EXPECT_EQ(variants.size(), 2 * (2 * reversible + 3));
}

const teams::Machine full_gpus[] = {teams::gpu_machine({1, 96 << 10, 48 << 10}, 32),
                                    teams::gpu_machine({1, 64 << 10, 64 << 10}, 64)};

TEST(SimulatedGpu, FullTeamsAreRightWithTheLimitsOfCudaAndHip) {
  for (std::uint64_t seed = 0; seed < 48; ++seed) {
    const teams::Machine& machine = full_gpus[seed % 2];
    const Case c = random_case(seed, 150'000);
    if (c.algorithm == Algorithm::cycles) continue;
    const teams::TeamPlan plan = c.plan(machine);
    ASSERT_TRUE(survives(c, plan.passes(), machine, {seed / 2 % 2 == 1, ""}))
        << c << ": " << plan.describe();
  }
}

TEST(SimulatedGpu, ScratchOfAnySizeCanBeHad) {
  for (const Index size : {1, 2, 3, 4}) {
    for (const Algorithm algorithm : algorithms) {
      const Case c{{1, 7, 5, size}, algorithm, 2 << 20};
      ASSERT_TRUE(survives(c, c.plan(full_gpus[0]).passes(), full_gpus[0], {})) << c;
    }
  }
}

TEST(SimulatedGpu, BandsOfALongPanelAreRight) {
  for (const Algorithm algorithm : {Algorithm::c2r, Algorithm::r2c}) {
    for (const Index cols : {3, 6, 37}) {
      const teams::Machine machine = small_gpu(1024, 8, 4);
      Case c{{2, 1502, cols, 4}, algorithm, 0};
      c.budget = static_cast<std::size_t>(c.step.bytes() / 20);
      if (algorithm == Algorithm::r2c) std::swap(c.step.rows, c.step.cols);
      const std::vector<teams::AnyPass> passes = c.plan(machine).passes();
      EXPECT_TRUE(std::any_of(passes.begin(), passes.end(), [](const teams::AnyPass& pass) {
        return pass->kernel == teams::Kernel::fine_rotation && pass->launches == 2;
      })) << c;
      for (const bool backwards : {false, true}) {
        ASSERT_TRUE(survives(c, passes, machine, {backwards, ""})) << c;
      }
    }
  }
}

TEST(SimulatedGpu, StepsThatShareTheirPassesAreRight) {
  const teams::Machine machine = small_gpu(512, 8, 4);
  std::mt19937_64 random(3);
  std::set<bool> directions;
  for (int trial = 0; trial < 150; ++trial) {
    detail::Permutation p{{}, {}, element_sizes[random() % element_sizes.size()]};
    for (int axis = 0; axis < 3 + trial % 3; ++axis) {
      p.extents.push_back(2 + static_cast<Index>(random() % (axis % 2 == 0 ? 12 : 4)));
      p.axes.push_back(axis);
    }
    std::shuffle(p.axes.begin(), p.axes.end(), random);
    const auto bytes = static_cast<std::size_t>(p.bytes());
    const teams::TeamPlan plan(chain_of_steps(simplified(p)), Algorithm::tiled, machine, bytes / 3,
                               no_limit);
    for (const teams::AnyPass& pass : plan.passes()) {
      const auto* slabs = pass.if_is<teams::SlabRoundsPass>();
      if (slabs && slabs->row_order.rows > 1) directions.insert(pass->inverse);
    }
    Bytes data = random_bytes(bytes, 1);
    const Bytes expected = naive_permute(data, p.extents, p.axes, p.element_bytes);
    simulate(plan.passes(), machine, data.data(), {trial % 2 == 1, ""});
    ASSERT_TRUE(data == expected) << plan.describe();
  }
  EXPECT_EQ(directions.size(), 2U);
}

TEST(SimulatedGpu, CopiesAreRightInEveryOrderOfLanes) {
  for (std::uint64_t seed = 0; seed < 450; ++seed) {
    const bool is_full = seed % 9 < 2;
    const teams::Machine machine = is_full ? full_gpus[seed % 9] : small_gpu(256 << seed % 3, 8, 4);
    const CopyCase c = random_copy(seed, is_full ? 60'000 : 5000);
    ASSERT_TRUE(copies(c, [&](Bytes& to, std::size_t to_at, Bytes& from, std::size_t from_at) {
      simulate(c.copy, machine, &to[to_at], &from[from_at], {seed % 2 == 1, ""});
    })) << c;
  }
}

TEST(SimulatedGpu, RemovingAnyBarrierIsCaught) {
  constexpr std::size_t barriers_in_kernels = 10;
  std::map<std::string, bool> caught;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Trial trial(seed);
    Bytes data(static_cast<std::size_t>(trial.c.step.bytes()));
    for (const std::string& barrier : simulate(trial.passes, trial.machine, data.data(), {})) {
      caught[barrier] = caught[barrier] ||
                        !survives(trial.c, trial.passes, trial.machine, {false, barrier}) ||
                        !survives(trial.c, trial.passes, trial.machine, {true, barrier});
    }
  }
  EXPECT_EQ(caught.size(), barriers_in_kernels);
  for (const auto& [barrier, failed] : caught) EXPECT_TRUE(failed) << barrier;
}

}  // namespace
}  // namespace layout::test
