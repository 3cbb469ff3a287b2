// The slide route and the moves around gaps: on simulated teams, and planned at real sizes.

#include "moves.hpp"
#include "cases.hpp"
#include "simulated_gpu.hpp"

#include <benchmarks/device/large_shapes.hpp>
#include <layout/transpose/teams/kernels/copy_launches.hpp>

#include <gtest/gtest.h>

#include <set>
#include <tuple>

namespace layout::test {
namespace {

using bench::large_permutation;
using bench::real_gpus;
using detail::Moves;
using Kind = teams::CopyLaunch::Kind;

teams::CopyLaunch launch_of(const teams::AnyPass& pass, Index number) {
  return pass.as<teams::CopyListPass>().copy(number);
}

teams::TeamPlan automatic_plan(const Moves& moves, const teams::Machine& machine, Index limit) {
  const auto bytes = static_cast<std::size_t>(limit);
  return {moves, Algorithm::automatic, machine, bytes, bytes};
}

/// Runs passes with the lanes and teams of odd seeds backwards.
auto simulated(const std::vector<teams::AnyPass>& passes, const teams::Machine& machine,
               std::uint64_t seed) {
  return [&passes, &machine, seed](Bytes& memory, std::size_t offset) {
    simulate(passes, machine, &memory[offset], {seed % 2 == 1, ""});
  };
}

TEST(PositionDivisor, IsExactBelow2To31) {
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 20'000; ++trial) {
    const Index power = Index{2} << trial % 31;
    const Index near = trial % 2 == 0 ? power + trial % 3 - 1 : between(random, 2, power);
    const auto divisor = static_cast<teams::Count>(std::clamp<Index>(near, 2, Index{1} << 31));
    const teams::Count multiple = INT32_MAX / divisor * divisor;
    for (const teams::Count dividend :
         {teams::Count{INT32_MAX}, multiple, divisor - 1, std::max(multiple, 1U) - 1}) {
      ASSERT_EQ(dividend / teams::PositionDivisor(divisor), dividend / divisor) << divisor;
    }
  }
}

TEST(SlideRoute, IsRightWithEveryKindOfGroupingInEveryOrderOfTeams) {
  const teams::Machine machine = small_gpu(1024, 8, 4);
  std::set<std::tuple<bool, bool, bool, bool>> kinds;
  for (std::uint64_t seed = 0; seed < 6000; ++seed) {
    const detail::Permutation p = random_permutation(seed, 2000);
    const Index room = p.bytes() / static_cast<Index>(2 + seed % 11);
    const teams::MaybeRoute route = slide_route(p, teams::Budget(machine, room));
    if (!route) continue;
    ASSERT_LE(checked_workspace(route->passes, machine, room), room);
    const bool is_undone = route->passes[0]->inverse;
    const teams::CopyLaunch chunk = launch_of(route->passes[is_undone ? 0 : 1], 1);
    const auto kind = kinds.insert(
        {is_undone, chunk.cells.rank > 0, chunk.places.skipped > 0, chunk.has_long_runs});
    // Later seeds only look for the rare kinds.
    if (seed >= 150 && !kind.second) continue;
    ASSERT_TRUE(changes(copy_of(p), p.bytes(), seed % 5 == 0 ? seed % 16 : 0,
                        simulated(route->passes, machine, seed)))
        << name_of(copy_of(p)) << ", seed " << seed;
  }
  // In both directions, on both kernels: one axis and several, with leftovers and without.
  std::set<std::tuple<bool, bool, bool>> spans;
  std::set<std::tuple<bool, bool, bool>> leftovers;
  for (const auto& [is_undone, has_cells, has_leftovers, has_long_runs] : kinds) {
    spans.insert({is_undone, has_long_runs, has_cells});
    leftovers.insert({is_undone, has_long_runs, has_leftovers});
  }
  EXPECT_EQ(spans.size(), 8U);
  EXPECT_EQ(leftovers.size(), 8U);
}

TEST(SlideRoute, IsRightOnFullTeamsIn5PercentAndLess) {
  const std::pair<detail::Permutation, Index> cases[] = {
      {{{47, 43, 53}, {2, 1, 0}, 4}, 20},
      {{{7, 8, 7, 7, 7, 7}, {5, 4, 3, 2, 1, 0}, 8}, 20},
      {{{3, 5, 9001}, {2, 1, 0}, 2}, 40}};
  std::uint64_t seed = 0;
  for (const auto& [p, parts] : cases) {
    teams::Machine machine = real_gpus[++seed % 3].machine;
    machine.teams = 4;
    const teams::MaybeRoute route = slide_route(p, teams::Budget(machine, p.bytes() / parts));
    ASSERT_TRUE(route) << seed;
    EXPECT_TRUE(changes(copy_of(p), p.bytes(), 0, simulated(route->passes, machine, seed))) << seed;
  }
}

TEST(SlideRoute, ALargeArrayTakesTwoPasses150LaunchesAnd5Percent) {
  for (std::uint64_t seed = 0; seed < 900; ++seed) {
    const auto& [name, machine] = real_gpus[seed % 3];
    const detail::Permutation p = large_permutation(seed);
    const teams::TeamPlan plan = automatic_plan({p}, machine, p.bytes() / 20);
    SCOPED_TRACE(std::string(name) + ", " + name_of(copy_of(p)) + ": " + plan.describe());
    EXPECT_LE(plan.passes().size(), 2U);
    EXPECT_LE(plan.launches(), 150);
    EXPECT_LE(plan.workspace_bytes(), p.bytes() / 20);
  }
}

/// Where a launch's kernel finds or puts the byte at `index` of its words, counted from the array
/// or, beyond `workspace`, from the workspace.
Index address_in(const teams::CopyLaunch& copy, bool is_source, const teams::TileExtents& index,
                 Index workspace) {
  const teams::CopyLaunch::Start& start = is_source ? copy.from : copy.to;
  auto offset = teams::to_size(start.first);
  for (std::size_t k = 0; k < index.size(); ++k) {
    offset +=
        teams::to_size(index[k] * (is_source ? copy.words.axes[k].from : copy.words.axes[k].to));
  }
  static std::byte origin[1];
  std::byte* at = origin + offset;
  const auto through = [&](const auto& map) {
    map.with_cursor(offset, 0, {1, 1}, [&](auto cursor) { at = cursor(); });
  };
  if (copy.kind == Kind::to_place && !is_source) through(teams::OnePlace(origin, copy.places));
  if (copy.kind == Kind::from_places && is_source) through(teams::AllPlaces(origin, copy.places));
  if (copy.kind == Kind::from_places && !is_source) through(teams::InCells(origin, copy.cells));
  return at - origin + start.base + (start.in_workspace ? workspace : 0);
}

// No array is needed to see whether 32-bit positions reach the last bytes of a large one.
TEST(SlideRoute, AddressesLargeArraysFromEndToEnd) {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const detail::Permutation p = large_permutation(seed);
    const teams::MaybeRoute route = teams::slide_route(p, {real_gpus[0].machine, p.bytes() / 20});
    if (!route) continue;
    for (const teams::AnyPass& pass : route->passes) {
      Index highest[2] = {};
      for (Index number = 0; number < pass->launches; ++number) {
        const teams::CopyLaunch copy = launch_of(pass, number);
        teams::TileExtents last = whole(copy.words);
        for (Index& index : last) index = std::max<Index>(index - 1, 0);
        for (const bool is_source : {false, true}) {
          const Index address = address_in(copy, is_source, last, p.bytes());
          const bool is_held = (is_source ? copy.from : copy.to).in_workspace;
          ASSERT_LT(address, p.bytes() + (is_held ? pass->shared_bytes : 0)) << seed;
          if (!is_held) highest[is_source] = std::max(highest[is_source], address);
        }
      }
      EXPECT_EQ(highest[pass->kernel == teams::Kernel::sort_groups], p.bytes() - 1) << seed;
    }
  }
}

TEST(SlideRoute, ATighterLimitCostsLaunches) {
  const detail::Permutation p{{1009, 1013, 1019}, {2, 1, 0}, 8};
  Index launches = 0;
  for (const Index parts : {20, 50, 200}) {
    const teams::TeamPlan plan = automatic_plan({p}, real_gpus[0].machine, p.bytes() / parts);
    EXPECT_EQ(plan.passes().size(), 2U) << plan.describe();
    EXPECT_LE(plan.workspace_bytes(), p.bytes() / parts);
    EXPECT_GT(plan.launches(), launches);
    launches = plan.launches();
    EXPECT_LE(launches, 5 * parts);
  }
}

TEST(RoundTrip, IsRightAtEveryRankAndAlignment) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const teams::Machine machine = small_gpu(256 << seed % 3, 8, 4);
    const detail::Permutation p = random_permutation(seed, 1000);
    const Index room = detail::whole_lines(p.bytes());
    ASSERT_FALSE(round_trip_route(p, teams::Budget(machine, room - 1)));
    const teams::Route route = round_trip_route(p, teams::Budget(machine, room)).value();
    ASSERT_TRUE(changes(copy_of(p), p.bytes(), seed % 3 == 0 ? seed % 16 : 0,
                        simulated(route.passes, machine, seed)))
        << name_of(copy_of(p)) << ", seed " << seed;
  }
}

TEST(RoomyWorkspace, TakesTwoLaunchesIfTheArrayFitsAnd16At100Megabytes) {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const auto& [name, machine] = real_gpus[seed % 3];
    const bool fits = seed / 3 % 2 == 0;
    const double bytes = fits ? 1e5 * static_cast<double>(2 * seed + 1) : 1e8;
    const detail::Permutation p = bench::field_of_size(bytes, seed);
    const auto plan = teams::recent_plan({{p}, p.bytes(), Algorithm::automatic, no_limit, machine},
                                         teams::Room::roomy, [](const teams::TeamPlan&) {});
    SCOPED_TRACE(std::string(name) + ", " + name_of(copy_of(p)) + ": " + plan->describe());
    EXPECT_LE(plan->launches(), fits ? 2 : 16);
    EXPECT_LE(plan->workspace_bytes(), 32 << 20);
  }
}

TEST(GapMoves, AreRightInAnyBudgetInEveryOrderOfTeams) {
  std::set<Kind> kinds;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const teams::Machine machine = small_gpu(256 << seed % 3, 8, 4);
    std::mt19937_64 random(seed);
    const Index size = element_sizes[seed % element_sizes.size()];
    const StridedCopy change = random_copy(random, 12'000 / size, size, size);
    const Index capacity =
        std::max(Reach(change, &Axis::from).after, Reach(change, &Axis::to).after);
    const Index limit = seed % 4 == 0 ? 0 : between(random, 1, 4000);
    const teams::TeamPlan plan =
        automatic_plan(route_around_gaps(change, capacity), machine, limit);
    ASSERT_LE(plan.workspace_bytes(), limit);
    for (const teams::AnyPass& pass : plan.passes()) {
      if (pass->kernel == teams::Kernel::shift) kinds.insert(launch_of(pass, 0).kind);
    }
    ASSERT_TRUE(changes(change, capacity, seed % 5 == 0 ? seed % 16 : 0,
                        simulated(plan.passes(), machine, seed / 4)))
        << name_of(change) << ": " << plan.describe();
  }
  EXPECT_EQ(kinds.size(), 2U);
}

TEST(GapMoves, SquareBlocksSpareTheirGaps) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const teams::Machine machine = small_gpu(512 << seed % 3, 8, 4);
    const StridedCopy change = random_squares(seed);
    const Index capacity = Reach(change, &Axis::from).after;
    const teams::TeamPlan plan = automatic_plan(route_around_gaps(change, capacity), machine, 0);
    ASSERT_TRUE(
        changes(change, 0, seed % 5 == 0 ? seed % 16 : 0, simulated(plan.passes(), machine, seed)))
        << name_of(change) << ": " << plan.describe();
  }
}

TEST(GapMoves, ShareTheWholeLimitWithThePermutation) {
  constexpr Index rows = 32'768;
  constexpr Index pitch = 16'392 * 8;
  constexpr Index limit = 64 << 20;
  const StridedCopy change{{{rows, pitch, 8}, {16'384, 8, rows * 8}}, 8, 8};
  const teams::TeamPlan plan =
      automatic_plan(route_around_gaps(change, rows * pitch), real_gpus[0].machine, limit);
  EXPECT_LE(plan.workspace_bytes(), limit);
  EXPECT_LE(plan.launches(), 300) << plan.describe();
}

TEST(Machine, PricesALaunchByTheBandwidth) {
  // In 3.5 microseconds, 2 TB/s read and write 3.5 MB.
  EXPECT_NEAR(teams::gpu_machine({100, 64 << 10, 48 << 10, 2e12}, 32).launch_time, 3.5e6, 1);
}

TEST(Machine, CountsOnlyTheTeamsThatScratchHolds) {
  EXPECT_EQ(real_gpus[0].machine.teams, 108 * 4);
  EXPECT_EQ(real_gpus[2].machine.teams, 110 * 3);
}

}  // namespace
}  // namespace layout::test
