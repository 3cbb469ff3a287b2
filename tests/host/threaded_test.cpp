// Every pass on real threads, small enough to run under ThreadSanitizer.

#include <host/copies.hpp>
#include <layout/transpose/host/planner/tiling.hpp>

namespace layout::test {
namespace {

TEST(Threaded, EveryPassThatThePlannerPicksIsRight) {
  const std::vector<Permutation> shapes{{{301, 257}, {1, 0}, 4},
                                        {{384, 384}, {1, 0}, 8},
                                        {{389, 384}, {1, 0}, 8},
                                        {{331, 499}, {1, 0}, 8},
                                        {{360, 499}, {1, 0}, 8},
                                        {{50'021, 3}, {1, 0}, 8},
                                        {{1009, 1499}, {1, 0}, 1},
                                        {{600, 19, 23}, {0, 2, 1}, 4},
                                        {{12, 101, 211}, {0, 2, 1}, 8},
                                        {{24, 20, 18, 32}, {2, 0, 3, 1}, 4},
                                        {{16, 40, 12, 48}, {3, 2, 1, 0}, 4}};
  std::string methods;
  for (const Permutation& p : shapes) {
    for (const std::size_t budget : {100'000, 1'000'000}) {
      for (const int threads : {3, 4}) {
        const auto pass = host::plan(simplified(p), threads, budget);
        ASSERT_TRUE(carries_out(*pass, p, Order::threads, 1));
        methods += pass->describe();
      }
    }
  }
  for (const char* method :
       {"through a copy", "swap the tiles", "leftover elements into", "bundle", "leftover rows",
        "tiles of", "along their cycles", "through scratch", "entries"}) {
    EXPECT_NE(methods.find(method), std::string::npos) << method << " is not in:\n" << methods;
  }
}

TEST(Threaded, WorkersShareTilesAndMeetInASpreadSlab) {
  const Permutation tiled{{36, 5, 24}, {2, 1, 0}, 4};
  ASSERT_TRUE(carries_out(*host::Tiling(tiled, {12, 1, 6}, {3, 1 << 20}).in_place(6), tiled,
                          Order::threads, 1));
  const Permutation p{{6, 14, 1009}, {2, 1, 0}, 4};
  for (const auto side : {host::SlotSide::left, host::SlotSide::right}) {
    const auto pass = host::Tiling(p, {6, 7, 1}, {3, 1 << 20}).through_spread_slabs(side, 16);
    ASSERT_TRUE(carries_out(*pass, p, Order::threads, 1));
  }
}

TEST(Threaded, TheCallerTakesTheWorkersOfALaunchThatFindsNoMemory) {
  const auto failing = [](const void* begins, const std::string& /*label*/, int /*count*/,
                          detail::Workers::Task task) {
    if (*static_cast<const bool*>(begins)) task(0);
    throw std::bad_alloc();
  };
  std::vector<int> ran;
  const auto run = [&](bool begins) {
    ran.clear();
    detail::Workers(failing, &begins).run("test", 3, [&](int worker) { ran.push_back(worker); });
  };
  run(false);
  EXPECT_EQ(ran, (std::vector<int>{0, 1, 2}));
  EXPECT_THROW(run(true), std::bad_alloc);  // No worker may run twice.
  EXPECT_EQ(ran, std::vector<int>{0});
}

TEST(Threaded, CopiesShiftsAndFusedConversionsAreRight) {
  for (const Index ldb : {331, 340, 2000}) {
    const StridedCopy change = matrix_change(331, 499, 503, ldb, 8);
    ASSERT_TRUE(changes_strides(change, 0, 3, 400'000, true, Order::threads));
    const host::CopyPass streamed(change, {8192, 8}, {{}, true, true}, 3);
    ASSERT_TRUE(pass_copies(streamed, change, {}, Order::threads, 24));
  }
  ASSERT_TRUE(changes_strides(matrix_change(400, 400, 409, 409, 8), 0, 3, 4096, true,
                              Order::threads, true));
}

}  // namespace
}  // namespace layout::test
