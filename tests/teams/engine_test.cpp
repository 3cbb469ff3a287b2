// The engine as the library runs it, on the default execution space.

#include "on_space.hpp"

#include <layout/transpose/kokkos/team_engine.hpp>
#include <layout/transpose/teams/solo_team.hpp>

#include <gtest/gtest.h>

namespace layout::test {
namespace {

using Space = Kokkos::DefaultExecutionSpace;

/// On a CPU the library runs a plan on teams of one thread.
struct SoloLauncher {
  using Runtime = detail::KokkosRuntime;

  template <class Host>
  static teams::Machine machine(const Host& space) {
    return teams::cpu_machine(detail::usable_threads(space), teams::usable_scratch<Host>());
  }
  static void load(const Space& /*space*/, const teams::TeamPlan& /*plan*/) {}
  template <class Host>
  static void run(const Host& space, const teams::Launch& launch) {
    run_solo(detail::workers_of(space), launch);
  }
};

using Launcher =
    std::conditional_t<detail::runs_on_host<Space>, SoloLauncher, teams::TeamLauncher<Space>>;
using Engine = detail::TeamEngine<Space, Launcher>;

testing::AssertionResult is_right(const Case& c) {
  const teams::TeamPlan plan = c.plan(Launcher::machine(Space()));
  if (transposes_on<Launcher>(Space(), plan, c)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << c << ": " << plan.describe();
}

TEST(TeamEngine, TransposesEveryShapeTo40By40) {
  for (Index rows = 0; rows <= 40; ++rows) {
    for (Index cols = 0; cols <= 40; ++cols) {
      auto turn = static_cast<std::size_t>(41 * rows + cols);
      for (const Algorithm algorithm : algorithms) {
        const Index size = element_sizes[++turn % element_sizes.size()];
        ASSERT_TRUE(is_right({{1, rows, cols, size}, algorithm, 4 << 20, turn % 3, turn}));
      }
    }
  }
}

TEST(TeamEngine, TransposesEveryElementSizeAtEveryAlignment) {
  for (const Index size : element_sizes) {
    for (const std::size_t misalignment : {0, 1, 2, 4, 8}) {
      for (const Algorithm algorithm : algorithms) {
        ASSERT_TRUE(is_right({{1, 3, 2, size}, algorithm, 4 << 20, misalignment}));
        ASSERT_TRUE(is_right({{1, 90, 141, size}, algorithm, 4 << 20, misalignment}));
        ASSERT_TRUE(is_right({{3, 77, 50, size}, algorithm, 4 << 20, misalignment}));
      }
    }
  }
}

TEST(TeamEngine, TransposesRandomShapesInRandomBudgets) {
  for (std::uint64_t seed = 0; seed < 700; ++seed) {
    ASSERT_TRUE(is_right(random_case(seed, seed % 20 == 0 ? 3'000'000 : 60'000)));
  }
}

TEST(TeamEngine, TransposesAMillionTinyMatricesAndAFewHugeElements) {
  for (const Algorithm algorithm : algorithms) {
    ASSERT_TRUE(is_right({{1'000'000, 2, 3, 1}, algorithm, 4 << 20}));
    ASSERT_TRUE(is_right({{1, 4, 6, 300'007}, algorithm, 256 << 10}));
  }
}

TEST(TeamEngine, SurvivesLongLinesWhoseIndexProductsPass32Bits) {
  for (const Algorithm algorithm : {Algorithm::automatic, Algorithm::c2r, Algorithm::r2c}) {
    for (const Index fields : {3, 14}) {
      for (const std::size_t budget : {0, 4 << 20}) {
        ASSERT_TRUE(is_right({{1, 200'002, fields, 2}, algorithm, budget}));
        ASSERT_TRUE(is_right({{1, fields, 200'002, 2}, algorithm, budget}));
      }
    }
  }
}

// Most methods do not fit here, and none of those may be taken for one that has nothing to do.
TEST(TeamEngine, IsRightOrRefusesWhereFewMethodsFit) {
  const Step long_rows{1, 3, 300'007, 8};
  ASSERT_TRUE(is_right({long_rows, Algorithm::c2r, 2 << 20}));
  EXPECT_THROW(Engine(Space(), {detail::Permutation{{3, 300'007}, {1, 0}, 8}}, long_rows.bytes(),
                      Algorithm::c2r, 1000),
               detail::Refusal);
  for (const Algorithm algorithm : algorithms) {
    ASSERT_TRUE(is_right({{1, 301, 407, 8}, algorithm, 1000}));
  }
}

TEST(TeamEngine, RunsAChainUnderALimitOfZero) {
  // Axes 6, 5, 7 become 6, 7, 5, then 7, 5, 6, and last 5, 7, 6.
  const Case c{{1, 6, 35, 4}, Algorithm::automatic, 0};
  const std::vector<Step> chain{{6, 5, 7, 4}, {1, 6, 35, 4}, {1, 5, 1, 168}, {1, 7, 5, 24}};
  const teams::TeamPlan plan(chain, c.algorithm, Launcher::machine(Space()), no_limit, 0);
  EXPECT_EQ(plan.workspace_bytes(), 0);
  EXPECT_TRUE(transposes_on<Launcher>(Space(), plan, c));
}

}  // namespace
}  // namespace layout::test
