#include <host/harness.hpp>
#include <layout/transpose/host/planner/divisors.hpp>
#include <layout/transpose/host/planner/planner.hpp>

#include <array>
#include <cmath>

namespace layout::test {
namespace {

constexpr std::array<Index, 7> element_widths{1, 2, 3, 4, 8, 16, 24};

testing::AssertionResult plan_works(const Permutation& p, int threads, std::size_t budget,
                                    Order order, std::uint64_t seed) {
  const Permutation simple = simplified(p);
  if (simple.rank() == 0) {
    const Bytes input = random_bytes(p.bytes(), seed);
    return testing::AssertionResult(input ==
                                    naive_permute(input, p.extents, p.axes, p.element_bytes))
           << "the planner sees nothing to move in " << name_of(p);
  }
  const auto pass = host::plan(simple, threads, budget);
  if (!pass || static_cast<std::size_t>(pass->workspace_bytes()) > budget) {
    return testing::AssertionFailure() << "no plan within " << budget << " for " << name_of(p);
  }
  return carries_out(*pass, p, order, seed) << threads << " threads, budget " << budget;
}

host::PassPointer default_plan(const Permutation& p, int threads) {
  return host::plan(simplified(p), threads, host::default_workspace(p.bytes(), threads));
}

Index passes(const Permutation& p) {
  const std::string text = default_plan(p, 2)->describe();
  return std::count(text.begin(), text.end(), '\n');
}

TEST(HostPlanner, TransposesEveryShapeUpTo40Under3Budgets) {
  for (Index rows = 1; rows <= 40; ++rows) {
    for (Index cols = 1; cols <= 40; ++cols) {
      const Permutation p{{rows, cols}, {1, 0}, element_widths[(rows + 3 * cols) % 7]};
      for (const std::size_t budget : {host::least_workspace, 2048UL, 1UL << 20U}) {
        ASSERT_TRUE(plan_works(p, 1, budget, Order::rising, rows + cols));
      }
    }
  }
}

TEST(HostPlanner, PermutesEveryOrderUpToRank5) {
  std::mt19937_64 random(3);
  for (int rank = 0; rank <= 5; ++rank) {
    std::vector<int> axes(rank);
    std::iota(axes.begin(), axes.end(), 0);
    do {
      Permutation p = random_permutation(random, rank, 11, element_widths[random() % 7]);
      p.axes = axes;
      for (const std::size_t budget : {1U << 12U, 1U << 14U, 1U << 20U}) {
        ASSERT_TRUE(plan_works(p, 2, budget, Order::falling, budget));
      }
    } while (std::next_permutation(axes.begin(), axes.end()));
  }
}

TEST(HostPlanner, PermutesSeededShapesOfRank2To12OnThreads) {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    std::mt19937_64 random(seed);
    const int rank = seed % 2 == 0 ? static_cast<int>(between(random, 2, 3))
                                   : static_cast<int>(between(random, 4, 12));
    const Index bytes = element_widths[random() % 7];
    const double mean = std::pow(6e5 / static_cast<double>(bytes), 1.0 / rank);
    Permutation p = random_permutation(random, rank, static_cast<Index>(2 * mean), bytes);
    if (seed % 10 == 0) p.extents = {between(random, 10000, 50000), between(random, 2, 31), 1};
    p.extents.resize(rank);
    const int threads = std::array{1, 2, 7}[random() % 3];
    const std::size_t budget = std::size_t{4096} << random() % 9;
    if (p.bytes() > 8 << 20) continue;
    ASSERT_TRUE(plan_works(p, threads, budget, Order::threads, seed));
  }
}

TEST(HostPlanner, SharesPrimeExtentsAmong64Workers) {
  ASSERT_TRUE(plan_works({{1499, 1009}, {1, 0}, 8}, 64, 3 << 20, Order::threads, 1));
  ASSERT_TRUE(plan_works({{7, 307, 1009}, {2, 1, 0}, 4}, 64, 3 << 20, Order::threads, 2));
}

TEST(HostPlanner, BundlesShortElementsOfAnyExtentsUnderAnyBudget) {
  std::mt19937_64 random(7);
  int bundled = 0;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    const Index bytes = 1 + static_cast<Index>(seed % 4);
    const Permutation p{
        {between(random, 900, 3000) / bytes, between(random, 900, 3000)}, {1, 0}, bytes};
    const int threads = std::array{1, 2, 7}[seed % 3];
    const std::size_t budget = std::size_t{64} << between(random, 10, 14);
    if (host::plan(p, threads, budget)->describe().find("bundle") != std::string::npos) ++bundled;
    ASSERT_TRUE(plan_works(p, threads, budget, Order::threads, seed));
  }
  EXPECT_GE(bundled, 6);
}

TEST(HostPlanner, CutsArraysInTheCachesDownToSquaresOrToItsWorkspace) {
  const std::vector<std::pair<Permutation, std::string>> cases{
      {{{331, 211}, {1, 0}, 8}, "swap the tiles"},
      {{{47, 41, 37}, {2, 1, 0}, 8}, "swap the tiles"},
      {{{1201, 131}, {1, 0}, 4}, "through scratch"},
      {{{23, 7, 29, 17}, {3, 2, 1, 0}, 8}, "through scratch"},
      {{{23, 7, 5, 6, 17}, {4, 2, 1, 3, 0}, 8}, "through scratch"}};
  for (const auto& [forward, method] : cases) {
    for (const Permutation& p : {forward, inverse(forward)}) {
      const std::string passes = host::plan(simplified(p), 1, 400'000)->describe();
      EXPECT_NE(passes.find(method), std::string::npos) << passes;
      EXPECT_NE(passes.find("leftover elements"), std::string::npos) << passes;
      ASSERT_TRUE(plan_works(p, 1, 400'000, Order::rising, 1));
    }
  }
}

TEST(HostPlanner, SharesAnArrayThatOneCoreHoldsOnlyAmongFourThreads) {
  const Permutation p{{131, 307}, {1, 0}, 8};
  EXPECT_EQ(default_plan(p, 3)->describe(), default_plan(p, 1)->describe());
  EXPECT_EQ(default_plan(p, 4)->describe(), "permute 321736 bytes through a copy, on 4 threads\n");
}

TEST(HostPlanner, HasNoPlanBelowItsLeastWorkspace) {
  const Permutation p{{700, 900}, {1, 0}, 8};
  EXPECT_FALSE(host::plan(p, 7, host::least_workspace - 1));
  EXPECT_TRUE(plan_works(p, 7, host::least_workspace, Order::threads, 1));
}

TEST(HostPlanner, TakesAtMostTwoPercentFrom200MegabytesOnUpTo64Threads) {
  std::mt19937_64 random(4);
  for (int trial = 0; trial < 300; ++trial) {
    const int rank = 2 + trial % 7;
    const auto longest = static_cast<Index>(2 * std::pow(2e8, 1.0 / rank));
    const Permutation p = random_permutation(random, rank, longest, Index{1} << trial % 5);
    if (p.bytes() < 200'000'000 || simplified(p).rank() == 0) continue;
    for (const int threads : {1, 2, 16, 64}) {
      ASSERT_LE(default_plan(p, threads)->workspace_bytes(), p.bytes() / 50) << name_of(p);
    }
  }
}

TEST(HostPlanner, UsesNoMorePassesThanAKindOfShapeNeeds) {
  EXPECT_EQ(passes({{8191, 8191}, {1, 0}, 8}), 1);
  EXPECT_EQ(passes({{16381, 16381}, {1, 0}, 1}), 1);
  EXPECT_EQ(passes({{101, 409}, {1, 0}, 8}), 1);
  EXPECT_EQ(passes({{100000, 256, 2}, {0, 2, 1}, 4}), 1);
  EXPECT_EQ(passes({{31, 37, 41, 1024}, {2, 1, 0, 3}, 4}), 1);
  EXPECT_EQ(passes({{6400, 7919}, {1, 0}, 8}), 2);
  EXPECT_EQ(passes({{7919, 6400}, {1, 0}, 8}), 2);
  EXPECT_EQ(passes({{8000000, 7}, {1, 0}, 8}), 2);
  EXPECT_EQ(passes({{9999991, 5}, {1, 0}, 8}), 2);
  EXPECT_EQ(passes({{31, 9999991}, {1, 0}, 8}), 2);
  EXPECT_LE(passes({{5003, 7919}, {1, 0}, 8}), 3);
}

TEST(UsefulDivisors, DivideAndLeaveNoWideGap) {
  using Indices = std::vector<Index>;
  EXPECT_EQ(host::useful_divisors(360, 100),
            (Indices{90, 72, 60, 45, 40, 30, 24, 20, 18, 15, 12, 10, 9, 8, 6, 5, 4, 3, 2}));
  EXPECT_EQ(host::useful_divisors(797 * 809, 1000), Indices{809});
  EXPECT_EQ(host::useful_divisors(Index{6} * 1'000'000'007, 5000), (Indices{6, 3, 2}));
  EXPECT_EQ(host::useful_divisors(49, 1), Indices{});
}

TEST(HostPlanner, PlansArraysOfPetabytes) {
  const Permutation p{{1'000'000'007, 1'000'003}, {1, 0}, 8};
  EXPECT_LE(default_plan(p, 64)->workspace_bytes(), p.bytes() / 50);
}

}  // namespace
}  // namespace layout::test
