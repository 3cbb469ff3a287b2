// The device kernels, through the device launcher, on host teams of several threads.

#include "fake_runtime.hpp"
#include "moves.hpp"
#include "on_space.hpp"

#include <layout/transpose/kokkos/team_engine.hpp>
#include <layout/transpose/kokkos/team_launcher.hpp>

#include <gtest/gtest.h>

#include <set>

namespace layout::test {
namespace {

using Space = Kokkos::DefaultHostExecutionSpace;
using HostLauncher = teams::TeamLauncher<Space, FakeRuntime>;

class HostTeams : public testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    take_new_device();
    if (Space().concurrency() < GetParam()) GTEST_SKIP() << "too few threads for such teams";
  }

  void check(const Case& c, Index scratch_bytes) {
    const teams::TeamPlan plan = c.plan(small_gpu(scratch_bytes, GetParam(), GetParam()));
    for (const teams::AnyPass& pass : plan.passes()) kernels_.insert(pass->kernel);
    EXPECT_TRUE(transposes_on<HostLauncher>(Space(), plan, c)) << c << ": " << plan.describe();
  }

  void check_every_kernel(Index scratch_bytes, Index size) {
    // Extents in units of what scratch holds: a row, a column of 32 bytes, a square tile.
    const Index row = scratch_bytes / size;
    const Index column = scratch_bytes / 32;
    Index tile = 1;
    while (tile * tile < row) ++tile;
    for (const Algorithm algorithm : {Algorithm::c2r, Algorithm::r2c}) {
      const auto both = [&](Index rows, Index cols, std::size_t budget) {
        if (algorithm == Algorithm::r2c) std::swap(rows, cols);
        check({{1, rows, cols, size}, algorithm, budget}, scratch_bytes);
      };
      both(12, 18, 0);
      both(12, 34, 4096);
      both(6, row + 8, static_cast<std::size_t>(3 * scratch_bytes));
      both(4 * column + 2, 34, 0);
    }
    const auto budget = static_cast<std::size_t>(2 * scratch_bytes);
    check({{9, 5, 6, size}, Algorithm::tiled, 0}, scratch_bytes);
    check({{2, tile + 5, tile + 5, size}, Algorithm::tiled, 0}, scratch_bytes);
    check({{1, 2 * row + 3, 3, size}, Algorithm::tiled, budget}, scratch_bytes);
    check({{1, 3, 2 * row + 3, size}, Algorithm::tiled, budget}, scratch_bytes);
    check({{2, 14, 9, size}, Algorithm::cycles, 0}, scratch_bytes);
    EXPECT_EQ(kernels_.size(), 9U);  // All that a step takes on a GPU.
  }

 private:
  std::set<teams::Kernel> kernels_;
};

TEST_P(HostTeams, RunEveryKernelUnderCudaLimits) {
  check_every_kernel(cuda_scratch_bytes, 8);
}

TEST_P(HostTeams, RunEveryKernelUnderSmallLimits) {
  check_every_kernel(2048, 12);
}

TEST_P(HostTeams, RunTheSlideRouteBetweenTwoShifts) {
  const StridedCopy change{
      {{23, 4, 4 * 41 * 12}, {12, 4 * 25, 4 * 41}, {40, 4 * 25 * 13, 4}}, 4, 4};
  const Index capacity = Reach(change, &Axis::from).after;
  // Without room for the padding to travel, both sides need a shift.
  const teams::TeamPlan plan(route_around_gaps(change, 0), Algorithm::automatic,
                             small_gpu(2048, GetParam(), GetParam()), 8000, 8000);
  ASSERT_EQ(plan.passes().size(), 4U) << plan.describe();
  EXPECT_NE(plan.describe().find("slide by"), std::string::npos) << plan.describe();
  EXPECT_TRUE(changes(change, capacity, 0, [&](Bytes& memory, std::size_t offset) {
    run_plan<HostLauncher>(Space(), plan, &memory[offset]);
  }));
}

INSTANTIATE_TEST_SUITE_P(Threads, HostTeams, testing::Values(1, 2, 4, 8));

}  // namespace
}  // namespace layout::test
