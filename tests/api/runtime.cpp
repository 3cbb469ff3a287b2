// Fences, threads, Kokkos Tools and logging.

#include "support.hpp"

#include <Kokkos_DualView.hpp>

#ifdef LAYOUT_ENABLE_LOGGING
#include <spdlog/spdlog.h>
#endif

#include <cstdlib>
#include <set>
#include <thread>

namespace layout::test {
namespace {

namespace tools = Kokkos::Tools::Experimental;
using Grid = Kokkos::View<double**, Right>;

int global_fences = 0;

#if KOKKOS_VERSION < 30600
/// This Kokkos reports no fences to tools, but a global fence visits every registered backend.
struct FenceCounter : Kokkos::Impl::ExecSpaceInitializerBase {
  void initialize(const Kokkos::InitArguments& /*arguments*/) override {}
  void finalize(bool /*all_spaces*/) override {}
  void fence() override { ++global_fences; }
  void print_configuration(std::ostream& /*out*/, bool /*detail*/) override {}
};
const int fence_counter = Kokkos::Impl::initialize_space_factory<FenceCounter>("999_Counter");

int global_fences_in(const std::function<void()>& call) {
  global_fences = 0;
  call();
  return global_fences;
}
#else
int global_fences_in(const std::function<void()>& call) {
  static std::uint32_t global_id = 0;
  tools::set_begin_fence_callback(
      [](const char*, std::uint32_t id, std::uint64_t*) { global_id = id; });
  Kokkos::fence();
  tools::set_begin_fence_callback([](const char*, std::uint32_t id, std::uint64_t*) {
    global_fences += id == global_id ? 1 : 0;
  });
  global_fences = 0;
  call();
  tools::set_begin_fence_callback(nullptr);
  return global_fences;
}
#endif

/// Those of a call without an instance. With a Kokkos that was not tried, a host alone needs none.
constexpr int fences = detail::serial_kernels_are_hidden && detail::runs_on_host<Space> ? 0 : 2;

TEST(Ordering, OnlyCallsWithoutAnInstanceFenceGlobally) {
  const Space space;
  Grid a("a", 700, 500);
  for (const Algorithm algorithm : all_algorithms) {
    SCOPED_TRACE(static_cast<int>(algorithm));
    EXPECT_EQ(global_fences_in([&] { transpose_inplace(space, a, {algorithm}); }), 0);
    EXPECT_EQ(global_fences_in([&] { (void)scoped_convert<Left>(space, a, {algorithm}); }), 0);
    EXPECT_EQ(global_fences_in([&] { make_plan(space, a, {1, 0}, {algorithm}).run(a); }), 0);
    EXPECT_EQ(global_fences_in([&] { transpose_inplace(a, {algorithm}); }), fences);
    EXPECT_EQ(global_fences_in([&] { make_plan(a, {1, 0}, {algorithm}).run(a); }), fences);
  }
}

TEST(Ordering, DualViewsAndCopiesWithAnInstanceDoNotFenceGlobally) {
  const Space space;
  Kokkos::DualView<double**, Right, Space> dual("dual", 70, 50);
  EXPECT_EQ(global_fences_in([&] { transpose_inplace(space, dual); }), 0);
  EXPECT_EQ(global_fences_in([&] { (void)scoped_convert<Left>(space, dual); }), 0);
  const Grid a("a", 700, 500);
  const Grid b("b", 500, 700);
  EXPECT_EQ(global_fences_in([&] { transpose_copy(space, b, a); }), 0);
  EXPECT_EQ(global_fences_in([&] { transpose_copy(b, a); }), fences);
}

#ifdef KOKKOS_ENABLE_SERIAL
TEST(Threads, TwoConvertOnSerialInstancesAtOnce) {
  using HostGrid = Kokkos::View<double**, Right, Kokkos::HostSpace>;
  for (const Algorithm algorithm : all_algorithms) {
    HostGrid grids[] = {HostGrid("first", 701, 503), HostGrid("second", 420, 910)};
    const Contents before[] = {fill(grids[0], 1), fill(grids[1], 2)};
    const auto work = [&](HostGrid& grid) {
      const Kokkos::Serial space;
      for (int round = 0; round < 3; ++round) {
        grid = convert_inplace<Right>(space, convert_inplace<Left>(space, grid, {algorithm}),
                                      {algorithm});
      }
    };
    std::thread other(work, std::ref(grids[1]));
    work(grids[0]);
    other.join();
    EXPECT_TRUE(holds(grids[0], before[0])) << static_cast<int>(algorithm);
    EXPECT_TRUE(holds(grids[1], before[1])) << static_cast<int>(algorithm);
  }
}
#endif

struct Events {
  std::set<std::string> regions, kernels, allocations;
  int open_regions = 0;
  std::int64_t held_bytes = 0;
} events;

Events events_in(const std::function<void()>& call) {
  events = {};
  const auto saved = tools::get_callbacks();
  tools::set_push_region_callback([](const char* name) {
    events.regions.insert(name);
    ++events.open_regions;
  });
  tools::set_pop_region_callback([] { --events.open_regions; });
  tools::set_begin_parallel_for_callback(
      [](const char* name, std::uint32_t, std::uint64_t*) { events.kernels.insert(name); });
  tools::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, const char* name, const void*, std::uint64_t bytes) {
        events.allocations.insert(name);
        events.held_bytes += static_cast<std::int64_t>(bytes);
      });
  tools::set_deallocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, const char*, const void*, std::uint64_t bytes) {
        events.held_bytes -= static_cast<std::int64_t>(bytes);
      });
  call();
  tools::set_callbacks(saved);
  return events;
}

TEST(Tools, SeeLabelledRegionsKernelsAndAllocations) {
  Grid a("a", 1201, 907);
  for (const Algorithm algorithm : {Algorithm::automatic, Algorithm::c2r}) {
    const Events seen = events_in([&] { transpose_inplace(a, {algorithm}); });
    EXPECT_EQ(seen.regions.count("layout::transpose_inplace"), 1U);
    EXPECT_EQ(seen.regions.count("layout::plan"), 1U);
    EXPECT_EQ(seen.open_regions, 0);
    EXPECT_EQ(seen.allocations.count("layout::workspace"), 1U);
    EXPECT_EQ(seen.held_bytes, 0);
    EXPECT_FALSE(seen.kernels.empty());
    for (const std::string& kernel : seen.kernels)
      EXPECT_EQ(kernel.rfind("layout::", 0), 0U) << kernel;
  }
}

TEST(Tools, SeeNoKernelWhenTheLayoutIsAlreadyRight) {
  Grid a("a", 1201, 907);
  const Events seen = events_in([&] { convert_inplace<Right>(a); });
  EXPECT_TRUE(seen.kernels.empty() && seen.allocations.empty());
}

TEST(Tools, SeeRegionsClosedByAnError) {
  Grid a("a", 3, 20000);
  const Events seen = events_in([&] {
    EXPECT_THROW(transpose_inplace(a, {Algorithm::c2r, 0}), Error);
  });
  EXPECT_FALSE(seen.regions.empty());
  EXPECT_EQ(seen.open_regions, 0);
}

#ifdef LAYOUT_ENABLE_LOGGING
// ctest runs this without LAYOUT_LOG, and with it set to debug and to warn.
TEST(Logging, FollowsTheEnvironmentAndLeavesTheProgramsLoggersAlone) {
  Grid a("pressure", 30, 50);
  const std::string plan = make_plan(a, {1, 0}).describe();
  const auto program_logger = spdlog::default_logger();
  spdlog::set_level(spdlog::level::off);
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  transpose_inplace(a);
  const std::string log = testing::internal::GetCapturedStderr();
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
  const char* level = std::getenv("LAYOUT_LOG");
  if (level == nullptr || level == std::string("warn")) {
    EXPECT_EQ(log, "");
  } else {
    EXPECT_NE(log.find("layout::transpose_inplace: View \"pressure\" (30 x 50)"), log.npos) << log;
    EXPECT_NE(log.find(plan), log.npos) << log;
  }
  EXPECT_EQ(spdlog::default_logger(), program_logger);
  EXPECT_EQ(spdlog::get_level(), spdlog::level::off);
  EXPECT_EQ(spdlog::get("layout"), nullptr);
}

TEST(Logging, WarnsOfHandlesThatGoStale) {
  Grid a("pressure", 30, 50);
  const Grid mirror = a;
  testing::internal::CaptureStderr();
  (void)scoped_convert<Left>(a);
  convert_inplace<Right>(a);
  EXPECT_EQ(testing::internal::GetCapturedStderr().find("stale"), std::string::npos);
  testing::internal::CaptureStderr();
  transpose_inplace(a);
  const std::string log = testing::internal::GetCapturedStderr();
  EXPECT_EQ(log.find("\"pressure\" (30 x 50) shares its allocation with 1 other") != log.npos,
            std::getenv("LAYOUT_LOG") != nullptr)
      << log;
}
#endif

}  // namespace
}  // namespace layout::test
