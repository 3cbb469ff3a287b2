// The memory of recent plans.

#include "support.hpp"

#include <layout/transpose/base/recent_plans.hpp>

#include <thread>

namespace layout::test {
namespace {

/// Whether the plan for this key had to be made.
bool is_made(const detail::PlanKey& key) {
  bool made = false;
  detail::remembered(key, [&] { return made = true; });
  return made;
}

TEST(RecentPlans, TheOneUsedLongestAgoGoesFirst) {
  for (std::size_t k = 0; k < detail::recent_plans::capacity; ++k) {
    EXPECT_TRUE(is_made(detail::PlanKey(k)));
  }
  EXPECT_FALSE(is_made(detail::PlanKey(0)));
  EXPECT_TRUE(is_made(detail::PlanKey(0, 0)));
  EXPECT_FALSE(is_made(detail::PlanKey(0)));
  EXPECT_TRUE(is_made(detail::PlanKey(1)));
}

TEST(RecentPlans, KeysTooLongToHoldAreNeverTakenForEachOther) {
  std::vector<int> numbers(1000, 7);
  EXPECT_TRUE(is_made(detail::PlanKey(numbers)));
  numbers.back() = 8;
  EXPECT_TRUE(is_made(detail::PlanKey(numbers)));
}

TEST(RecentPlans, ACallMayOutliveTheMemoryOfItsThread) {
  struct CallsAtExit {
    int* made;
    ~CallsAtExit() { *made += is_made(detail::PlanKey(-1)) ? 1 : 0; }
  };
  int made = 0;
  std::thread([&] {
    thread_local const CallsAtExit last{&made};
    made += is_made(detail::PlanKey(-1)) ? 1 : 0;
  }).join();
  EXPECT_EQ(made, 2);
}

TEST(RecentPlans, CallsThatDifferInOneThingGetPlansOfTheirOwn) {
  const Kokkos::View<float***, Right> cube("cube", 30, 30, 30);
  const Kokkos::View<float***, Left> left("left", 30, 30, 30);
  const Kokkos::View<double***, Right> wide("wide", 30, 30, 30);
  const Kokkos::View<float***, Stride> padded("padded", Stride(30, 1000, 30, 31, 30, 1));
  const auto expect_right = [](const auto& view, const std::vector<int>& axes) {
    for (const Options& options : {Options(), own_gaps}) {
      const Contents expected = fill(view).permuted(axes);
      EXPECT_TRUE(holds(permute_inplace(view, axes, options), expected));
    }
  };
  for (int round = 0; round < 2; ++round) {
    for (const std::vector<int>& axes : {std::vector{1, 2, 0}, {2, 0, 1}, {0, 2, 1}}) {
      expect_right(cube, axes);
      expect_right(left, axes);
      expect_right(wide, axes);
      expect_right(padded, axes);
    }
  }
  const Kokkos::View<float**, Right> matrix("matrix", 30, 50);
  const auto plan = [&](const Options& options) { return make_plan(matrix, {1, 0}, options); };
  EXPECT_NE(plan({Algorithm::c2r}).describe(), plan({Algorithm::cycles}).describe());
  EXPECT_GT(plan({}).workspace_bytes(), 0U);
  EXPECT_EQ(plan({Algorithm::automatic, 0}).workspace_bytes(), 0U);
}

struct Add {
  int amount;
  KOKKOS_FUNCTION int operator()(int from) const { return from + amount; }
};

/// Each level of the recursion keeps its function at another address.
void expect_own_amount(int amount) {
  const Kokkos::View<int**, Right, Kokkos::HostSpace> src("src", 40, 50), dst("dst", 50, 40);
  for (const int sign : {1, -1}) {
    transform_copy(dst, src, {1, 0}, Add{sign * amount});
    EXPECT_EQ(dst(49, 39), sign * amount);
    if (amount > 1) expect_own_amount(amount - 1);
  }
}

TEST(RecentPlans, ARememberedCopyCallsTheFunctionOfTheCallInProgress) {
  expect_own_amount(3);
}

}  // namespace
}  // namespace layout::test
