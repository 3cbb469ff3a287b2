// Integer arithmetic and planning, with no array.

#include "cases.hpp"
#include "simulated_gpu.hpp"

#include <benchmarks/device/large_shapes.hpp>
#include <layout/transpose/base/divisor.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/teams/kernels/formulas.hpp>

#include <gtest/gtest.h>

#include <limits>
#include <string>

namespace layout::test {
namespace {

using detail::Divisor;
using teams::Kernel;

const teams::Machine a100 = bench::real_gpus[0].machine;

template <class U>
void check_division_at_limits() {
  constexpr U most = std::numeric_limits<U>::max();
  std::mt19937_64 random(1);
  std::vector<U> values = {3, 7, 641, most - 1, most};
  for (int bit = 0; bit < std::numeric_limits<U>::digits; ++bit) {
    const U power = U{1} << bit;
    values.insert(values.end(), {power - 1, power, power + 1});
    for (int k = 0; k < 4; ++k) values.push_back(static_cast<U>(random()) >> bit);
  }
  for (const U divisor : values) {
    if (divisor == 0) continue;
    const Divisor<U> by(divisor);
    for (const U value : values) {
      const U multiple = value / divisor * divisor;
      for (const U dividend : {value, multiple, multiple - 1}) {
        ASSERT_EQ(dividend / by, dividend / divisor) << dividend << " / " << divisor;
        ASSERT_EQ(dividend % by, dividend % divisor) << dividend << " % " << divisor;
      }
      const U step = (most - value) / 1000;
      ASSERT_EQ(by.progression(value, step)(1000), (value + 1000 * step) % divisor);
    }
  }
}

TEST(Divisor, IsExactAtTheLimitsOf32Bits) {
  check_division_at_limits<std::uint32_t>();
}

TEST(Divisor, IsExactAtTheLimitsOf64Bits) {
  check_division_at_limits<std::uint64_t>();
}

TEST(Divisor, MultipliesByHalvesAsIn128Bits) {
  std::mt19937_64 random(4);
  for (int trial = 0; trial < 10'000; ++trial) {
    const std::uint64_t first = ~(random() >> random() % 64);
    const std::uint64_t second = trial % 2 == 0 ? UINT64_MAX : random() >> random() % 64;
    ASSERT_EQ(detail::multiply_high_by_halves(first, second), detail::multiply_high(first, second));
  }
}

TEST(SmallDivisor, IsExactWithinTheLargestTile) {
  constexpr auto most = static_cast<std::uint32_t>(teams::most_tile_bytes);
  for (std::uint32_t divisor = 1; divisor <= most; ++divisor) {
    for (const std::uint32_t dividend : {most, most / divisor * divisor - 1, divisor}) {
      ASSERT_EQ(dividend / detail::SmallDivisor(divisor), dividend / divisor) << divisor;
    }
  }
}

TEST(TeamPlan, Chooses32BitIndicesOnlyWhereTheyAgreeWith64) {
  std::mt19937_64 random(2);
  int narrow_passes = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const auto extent = [&] { return 2 + static_cast<Index>(random() >> (42 + random() % 20)); };
    const Case c{{1, extent(), extent(), 1}, Algorithm::c2r, std::size_t{1} << 26U};
    const teams::TeamPlan plan = c.plan(a100);
    for (const teams::AnyPass& any : plan.passes()) {
      const auto& pass = static_cast<const teams::MatrixPass&>(*any);
      if (pass.wide) continue;
      ++narrow_passes;
      const teams::Formulas<std::uint32_t> narrow(pass);
      const teams::Formulas<std::uint64_t> wide(pass);
      const auto i = static_cast<std::uint32_t>(pass.rows - 1);
      const auto j = static_cast<std::uint32_t>(pass.cols - 1);
      ASSERT_EQ(narrow.row_target(i, j), wide.row_target(i, j)) << c;
      ASSERT_EQ(narrow.ordered_row_source(i), wide.ordered_row_source(i)) << c;
      if (pass.kernel != Kernel::staged && pass.kernel != Kernel::cycles) continue;
      if (stage_of(any) == teams::Stage::row_shuffle) {
        ASSERT_EQ(narrow.row_source(i, j), wide.row_source(i, j)) << c;
      } else if (stage_of(any) == teams::Stage::column_shuffle) {
        ASSERT_EQ(narrow.ordered_row_target(i), wide.ordered_row_target(i)) << c;
      }
    }
  }
  EXPECT_GT(narrow_passes, 4000);
}

TEST(TeamPlan, AutomaticStaysWithinEveryBudget) {
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    Case c = random_case(seed, Index{1} << (10 + seed % 22));
    c.algorithm = Algorithm::automatic;
    if (seed % 7 == 0) c.budget = seed % 300;
    for (const auto& machine :
         {a100, teams::cpu_machine(1 + static_cast<Index>(seed % 64), 32 << 10)}) {
      ASSERT_LE(c.plan(machine).workspace_bytes(), c.budget) << c;
    }
  }
}

TEST(TeamPlan, RefusalNamesALimitThatIsJustEnough) {
  const teams::Machine machine = teams::cpu_machine(4, 32 << 10);
  for (const Algorithm algorithm : {Algorithm::c2r, Algorithm::r2c, Algorithm::tiled}) {
    const auto plan = [&](std::size_t limit) {
      return teams::TeamPlan({{3, 50, 70, 8}, {1, 900, 1100, 8}}, algorithm, machine, 0, limit);
    };
    std::size_t needed = 0;
    try {
      plan(0);
    } catch (const detail::Refusal& refusal) {
      const std::string text = refusal.what();
      needed = std::stoul(text.substr(text.find("needs ") + 6));
    }
    ASSERT_GT(needed, 0U);
    EXPECT_LE(plan(needed).workspace_bytes(), needed);
    EXPECT_THROW(plan(needed - 1), detail::Refusal);
  }
}

TEST(TeamPlan, APassBeyondItsLimitsIsRefused) {
  teams::CyclePass pass;
  pass.shared_bytes = 1024;
  pass.scratch_bytes = a100.scratch_bytes;
  EXPECT_EQ(checked_workspace({pass}, a100, 1024), 1024);
  EXPECT_THROW(checked_workspace({pass}, a100, 1023), detail::Refusal);
  EXPECT_THROW(checked_workspace({pass}, teams::cpu_machine(1, 32 << 10), 1024), detail::Refusal);
  ++pass.scratch_bytes;
  EXPECT_THROW(checked_workspace({pass}, a100, 1024), detail::Refusal);
}

TEST(TeamPlan, CyclesNeedNoMemory) {
  const teams::TeamPlan plan({{2, 1000, 3000, 8}}, Algorithm::cycles, a100, no_limit, no_limit);
  EXPECT_EQ(plan.workspace_bytes(), 0);
  EXPECT_EQ(plan.describe(), "2 x (1000 x 3000) of 8 bytes: cycles by cycles\n");
}

std::string on_a100(const Step& step, Algorithm algorithm) {
  const auto budget = static_cast<std::size_t>(step.bytes() / 20);
  const std::string text = teams::TeamPlan({step}, algorithm, a100, budget, budget).describe();
  return text.substr(text.find(": ") + 2);
}

TEST(TeamPlan, EachKindOfShapeGetsItsGpuPath) {
  constexpr Algorithm automatic = Algorithm::automatic;
  EXPECT_EQ(on_a100({1, 7001, 7001, 8}, automatic), "tiled by square_tiles\n");
  EXPECT_EQ(on_a100({100'000, 256, 2, 4}, automatic), "tiled by small_matrices\n");
  EXPECT_EQ(on_a100({1, 9'999'991, 3, 8}, automatic), "tiled by slabs, cycles\n");
  EXPECT_EQ(on_a100({1, 3, 9'999'991, 8}, automatic), "tiled by cycles, slabs\n");
  EXPECT_EQ(on_a100({1, 7001, 9001, 8}, automatic).substr(0, 5), "tiled");
  EXPECT_EQ(on_a100({1, 101, 4999, 8}, Algorithm::c2r), "c2r by rows, panels\n");
  EXPECT_EQ(on_a100({1, 31, 1'000'003, 8}, Algorithm::c2r), "c2r by staged, panels\n");
  EXPECT_EQ(on_a100({1, 7001, 4999, 8}, Algorithm::c2r), "c2r by rows, fine_rotation, cycles\n");
}

TEST(TeamPlan, LeavesNoLargeArrayToAFewTeams) {
  std::mt19937_64 random(6);
  for (int trial = 0; trial < 600; ++trial) {
    const Index size = element_sizes[random() % element_sizes.size()];
    const Index cols = 2 + static_cast<Index>(random() % 10'000 >> random() % 13);
    Step step{1, (Index{1} << 28U) / size / cols + static_cast<Index>(random() % 100), cols, size};
    if (trial % 2 == 1) std::swap(step.rows, step.cols);
    const Case c{step, algorithms[random() % 4], static_cast<std::size_t>(step.bytes() / 20)};
    const teams::TeamPlan plan = c.plan(a100);
    for (const teams::AnyPass& pass : plan.passes()) {
      int most = 0;
      for (Index number = 0; number < std::min<Index>(pass->launches, 3); ++number) {
        most = std::max(most, league_size(pass, number));
      }
      EXPECT_GE(most, a100.teams / 4) << c << ": " << plan.describe() << label(pass->kernel);
    }
  }
}

TEST(TeamPlan, RotationIsSkippedOrFoldedOnACpu) {
  const auto text = [](Index rows, Index cols) {
    return Case{{1, rows, cols, 8}, Algorithm::c2r, 4 << 20}
        .plan(teams::cpu_machine(2, 32 << 10))
        .describe();
  };
  EXPECT_EQ(text(3001, 5000), "1 x (3001 x 5000) of 8 bytes: c2r by rows, panels\n");
  EXPECT_EQ(text(3002, 5000), "1 x (3002 x 5000) of 8 bytes: c2r by folded_rows, panels\n");
}

}  // namespace
}  // namespace layout::test
