// What the engines do when a GPU's runtime fails, is being captured, or holds the program's error.

#include "fake_runtime.hpp"
#include "moves.hpp"

#include <layout/transpose/kokkos/team_copy.hpp>
#include <layout/transpose/kokkos/team_engine.hpp>
#include <layout/transpose/kokkos/team_launcher.hpp>

#include <gtest/gtest.h>

#include <cstdlib>

namespace layout::test {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace;
using FakeEngine = detail::TeamEngine<Host, teams::TeamLauncher<Host, FakeRuntime>>;
using FakeCopy = teams::TeamCopy<Host, std::byte, std::byte, teams::MoveWords, true, FakeRuntime>;

const detail::Permutation field{{23, 29, 31}, {2, 1, 0}, 8};
const detail::Permutation large{{61, 67, 71}, {2, 1, 0}, 8};  ///< Just over 2 MiB.
constexpr std::size_t tight_limit = 20'000;                   ///< It takes more than ten launches.

FakeEngine engine_for(const detail::Permutation& p, std::size_t limit = tight_limit,
                      Algorithm algorithm = Algorithm::automatic) {
  return {Host(), {p}, p.bytes(), algorithm, limit};
}

bool permutes(FakeEngine engine, const detail::Permutation& p, std::size_t misalignment = 0) {
  return changes(copy_of(p), p.bytes(), misalignment,
                 [&](Bytes& memory, std::size_t offset) { engine.run(Host(), &memory[offset]); });
}

/// The text of the Exception that `body` throws.
template <class Exception, class Body>
std::string thrown_by(const Body& body) {
  try {
    body();
  } catch (const Exception& exception) {
    return exception.what();
  }
  return "nothing was thrown";
}

bool says(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

/// The parameter says whether the device has pools.
class OnFakeGpu : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override { start_afresh(); }

  void TearDown() override {
    EXPECT_EQ(fake.allocations, 0);
    EXPECT_EQ(fake.current_device, 0);
    EXPECT_FALSE(fake.is_relaxed);
  }

  static void start_afresh() {
    take_new_device();
    fake.has_pools = GetParam();
    fake.most_lanes = 1;  // Barriers are slow with more threads than cores.
  }
};

TEST_P(OnFakeGpu, LoadsEveryKernelBeforeAnElementMovesAtAnyAlignment) {
  for (const Algorithm algorithm : {Algorithm::automatic, Algorithm::c2r, Algorithm::tiled}) {
    start_afresh();
    const detail::Permutation p{{13, 11, 17}, {2, 1, 0}, 16};
    const FakeEngine engine = engine_for(p, 8000, algorithm);
    const FakeCopy copy(Host(), copy_of(p));
    const int queries = fake.queries;
    for (const std::size_t misalignment : {0, 1, 2, 4, 8}) {
      EXPECT_TRUE(permutes(engine, p, misalignment));
      EXPECT_TRUE(changes(copy_of(p), p.bytes(), misalignment, [&](Bytes& to, std::size_t at) {
        copy.run(Host(), &to[at], &Bytes(to)[at]);
      }));
    }
    EXPECT_FALSE(fake.has_loaded_late);
    EXPECT_EQ(fake.queries, queries);
  }
}

TEST_P(OnFakeGpu, RefusesWhenAnyKernelCannotBeLoadedAndRecovers) {
  engine_for(field);
  const auto kernels = static_cast<int>(fake.loaded.size());
  ASSERT_GT(kernels, 4);
  for (int good = 0; good < kernels; ++good) {
    start_afresh();
    fake.loads_left = good;
    const std::string text = thrown_by<detail::Refusal>([] { engine_for(field); });
    EXPECT_TRUE(says(text, "could not be loaded") && says(text, "out of memory")) << text;
    EXPECT_EQ(fake.launches, 0);
    EXPECT_EQ(fake.pending, Fault::none);
  }
  fake.loads_left = -1;
  EXPECT_TRUE(permutes(engine_for(field), field));
  EXPECT_FALSE(fake.has_loaded_late);

  start_afresh();
  fake.loads_left = 0;
  EXPECT_THROW(FakeCopy(Host(), copy_of(field)), detail::Refusal);
}

TEST_P(OnFakeGpu, StopsAtTheFirstLaunchThatFailsAndSaysThatTheDataIsUndefined) {
  for (const Fault earlier : {Fault::none, Fault::of_the_user}) {
    start_afresh();
    fake.pending = earlier;
    fake.launches_left = 9;
    const std::string text =
        thrown_by<detail::LaunchFailure>([] { permutes(engine_for(field), field); });
    EXPECT_TRUE(says(text, "too many resources") && says(text, "undefined")) << text;
    EXPECT_EQ(fake.launches, 10);
    EXPECT_EQ(fake.pending, Fault::none);
  }
  fake.launches_left = 0;
  Bytes array(static_cast<std::size_t>(field.bytes()));
  EXPECT_THROW(FakeCopy(Host(), copy_of(field)).run(Host(), array.data(), Bytes(array).data()),
               detail::LaunchFailure);
}

TEST_P(OnFakeGpu, LeavesAnEarlierErrorToTheProgram) {
  fake.bandwidth = 1e12;  // Launches are so dear that the whole array is worth its room.
  fake.pending = Fault::of_the_user;
  fake.most_bytes = 2 << 20;
  EXPECT_TRUE(permutes(engine_for(large, no_limit), large));
  EXPECT_EQ(fake.pending, Fault::of_the_user);
}

TEST_P(OnFakeGpu, DisturbsNoCaptureOfAnotherThread) {
  fake.is_capturing = true;
  EXPECT_TRUE(permutes(engine_for(field), field));
  EXPECT_TRUE(permutes(engine_for(field, no_limit), field));  // The pool's threshold rises.
  EXPECT_FALSE(fake.capture_is_broken);
  EXPECT_EQ(fake.pools, GetParam() ? 1 : 0);
}

TEST_P(OnFakeGpu, TheFirstRunOfAPlanOnlyLaunches) {
  const FakeEngine engine = engine_for(field);
  const int queries = fake.queries;
  fake.is_capturing = true;
  fake.most_bytes = 0;
  EXPECT_TRUE(permutes(engine, field));
  EXPECT_FALSE(fake.capture_is_broken);
  EXPECT_EQ(fake.queries, queries);
}

TEST_P(OnFakeGpu, ARepeatedCallAsksNothingUntilTheDeviceChanges) {
  const auto call = [] {
    engine_for(field);
    const FakeCopy copy(Host(), copy_of(field));
    return std::exchange(fake.queries, 0);
  };
  const int first = call();
  EXPECT_GT(first, 0);
  EXPECT_EQ(call(), 0);
  ++fake.device;
  EXPECT_EQ(call(), first);
}

TEST_P(OnFakeGpu, TakesUpTo32MiBAndGoesOnWithLess) {
  fake.bandwidth = 1e12;  // Launches are so dear that the whole array is worth its room.
  EXPECT_GT(engine_for(large, no_limit).workspace_bytes(), std::size_t{2} << 20U);
  EXPECT_LE(engine_for(large, 1 << 20).workspace_bytes(), std::size_t{1} << 20U);
  fake.most_bytes = 2 << 20;
  EXPECT_TRUE(permutes(engine_for(large, no_limit), large));
  EXPECT_EQ(fake.pending, Fault::none);
  fake.most_bytes = 0;
  const std::string text = thrown_by<detail::Refusal>([&] { engine_for(large, no_limit); });
  EXPECT_TRUE(says(text, "could not be allocated")) << text;
}

INSTANTIATE_TEST_SUITE_P(Pools, OnFakeGpu, testing::Bool());

TEST(OnFakeGpuDeathTest, AFinalizeHookMayCallAndRunsOnce) {
  testing::FLAGS_gtest_death_test_style = "threadsafe";
  const auto finalize = [](bool has_called_before) {
    take_new_device();
    fake.most_lanes = 1;
    static int right = 0;
    Kokkos::push_finalize_hook([] { right += permutes(engine_for(field), field) ? 1 : 100; });
    if (has_called_before) engine_for(field);
    Kokkos::finalize();
    std::_Exit(right == 1 && fake.pools == 1 ? 0 : 1);
  };
  EXPECT_EXIT(finalize(true), testing::ExitedWithCode(0), "");
  EXPECT_EXIT(finalize(false), testing::ExitedWithCode(0), "");
}

TEST(RecentPlan, IsMadeOnceForAllThatPlanningReads) {
  const teams::Machine machine = small_gpu(1024, 8, 4);
  int made = 0;
  const auto plan = [&](const teams::DeviceChange& change, teams::Room room = teams::Room::roomy) {
    teams::recent_plan(change, room, [&](const teams::TeamPlan& /*plan*/) { ++made; });
  };
  const auto padded = [](Index from, Index to) {
    return detail::route_around_gaps({{{50, from, to}, {20, 4, 4}}, 4, 4}, 8000);
  };
  const auto squares = [](Index pitch) {
    return detail::route_around_gaps({{{20, pitch, 4}, {20, 4, pitch}}, 4, 4}, 8000);
  };
  const detail::Moves moves[] = {{field},
                                 {detail::Permutation{{23, 29, 31}, {0, 2, 1}, 8}},
                                 {detail::Permutation{{23, 29, 31}, {2, 1, 0}, 4}},
                                 {detail::Permutation{{29, 23, 31}, {2, 1, 0}, 8}},
                                 padded(96, 80),
                                 padded(100, 80),
                                 padded(80, 96),
                                 padded(80, 100),
                                 squares(96),
                                 squares(100)};
  for (int round = 0; round < 2; ++round) {
    for (const detail::Moves& each : moves) plan({each, 1, Algorithm::automatic, 9000, machine});
    plan({moves[0], 2, Algorithm::automatic, 9000, machine});
    plan({moves[0], 1, Algorithm::tiled, 9000, machine});
    plan({moves[0], 1, Algorithm::automatic, 9001, machine});
    plan({moves[0], 1, Algorithm::automatic, 9000, small_gpu(512, 8, 4)});
    plan({moves[0], 1, Algorithm::automatic, 9000, machine, 1});
    plan({moves[0], 1, Algorithm::automatic, 9000, machine}, teams::Room::modest);
    EXPECT_EQ(made, 16);
  }
  EXPECT_EQ(teams::TeamCopyPlan::recent(copy_of(field), false, machine),
            teams::TeamCopyPlan::recent(copy_of(field), false, machine));
}

}  // namespace
}  // namespace layout::test
