// Changes of strides in place, and conversions fused into their passes.

#include <host/copies.hpp>
#include <layout/transpose/geometry/gap_route.hpp>

#include <array>

namespace layout::test {
namespace {

TEST(Strides, SeededOnesChangeWithinCapacityAndBudget) {
  std::mt19937_64 random(1);
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const Index bytes = std::array<Index, 7>{1, 2, 3, 4, 8, 16, 24}[seed % 7];
    const StridedCopy change =
        random_copy(random, (seed % 20 == 0 ? 1'500'000 : 20'000) / bytes, bytes, bytes);
    const Index spare = seed % 2 == 0 ? 0 : Reach(change, &Axis::to).bytes();
    const std::size_t budget = std::size_t{1} << between(random, seed % 20 == 0 ? 12 : 7, 22);
    ASSERT_TRUE(changes_strides(change, spare, static_cast<int>(between(random, 1, 5)), budget,
                                seed % 3 == 0, Order::falling));
  }
}

TEST(Strides, EveryOrderOfABlockLeavesItsSurroundingsAlone) {
  for (const Index step : {4, 8}) {
    const std::array<Index, 4> strides{step, 20 * step, 20 * 21 * step, 20 * 21 * 19 * step};
    std::array<Index, 4> order = strides;
    do {
      StridedCopy change{{}, 4, 4};
      for (std::size_t k = 0; k < 4; ++k) change.axes.push_back({17, strides.at(k), order.at(k)});
      ASSERT_TRUE(changes_strides(change, 0, 2, 4096, order[0] < order[1], Order::rising, true));
    } while (std::next_permutation(order.begin(), order.end()));
  }
}

TEST(Strides, SquaresOfElementsOfAnySizeWithGapsBetweenThemAreSwapped) {
  for (const Index bytes : {1, 2, 3, 8, 12, 32, 40, 64, 100}) {
    const Index step = 2 * bytes;
    const StridedCopy change{{{37, step, 40 * step}, {37, 40 * step, step}}, bytes, bytes};
    ASSERT_TRUE(changes_strides(change, 0, 1, 4096, bytes % 8 == 0, Order::rising, true));
  }
}

TEST(Strides, PaddingTravelsWithTheDensePermutationWhereThereIsRoom) {
  const auto shifts = [](const StridedCopy& change, Index elements) {
    const detail::Moves route = route_around_gaps(change, elements * change.from_bytes);
    return std::count_if(route.begin(), route.end(), [](const detail::Move& move) {
      return std::holds_alternative<detail::Shift>(move);
    });
  };
  EXPECT_EQ(shifts(matrix_change(700, 500, 512, 704, 8), 512 * 704), 0);
  EXPECT_EQ(shifts(matrix_change(700, 500, 512, 704, 8), 512 * 700), 1);
  EXPECT_EQ(shifts(matrix_change(700, 500, 512, 720, 8), 499 * 720 + 700), 1);
  EXPECT_EQ(shifts(matrix_change(700, 500, 512, 704, 8), 699 * 512 + 500), 1);
  // Padding wider than the data would cost more to carry than to close.
  EXPECT_EQ(shifts(matrix_change(700, 50, 5000, 700, 8), 700 * 5000), 1);
  EXPECT_EQ(shifts({{{500, 8, 8}, {700, 4096, 4800}}, 8, 8}, 700 * 600), 1);
}

TEST(Fusion, PaddingThatTravelsWithTheElementsIsNotConverted) {
  for (const Index bytes : {8, 12}) {
    for (const int threads : {1, 3}) {
      // With room to spare, no gap closes or opens, and the conversion takes a pass of its own.
      for (const Index spare : {Index{0}, 20'000 * bytes}) {
        for (const StridedCopy& change :
             {matrix_change(350, 250, 252, 360, bytes), matrix_change(250, 350, 360, 252, bytes)}) {
          ASSERT_TRUE(changes_strides(change, spare, threads, 400'000, true, Order::falling));
          const Witness witness(change);
          const std::string passes = host::plan_in_place(change, 250 * 360 * bytes - 1, threads,
                                                         400'000, witness.conversion_if(true))
                                         ->describe();
          EXPECT_EQ(passes.find("plain loops"), std::string::npos) << passes;
        }
      }
    }
  }
}

TEST(Fusion, EveryKindOfMatrixRouteConvertsEachElementOnceInAPassOfItsOwn) {
  std::string methods;
  const std::array<std::array<Index, 3>, 7> shapes{{{1024, 1024, 8},
                                                    {1031, 1024, 8},
                                                    {1009, 1499, 8},
                                                    {1200, 1499, 8},
                                                    {400'009, 3, 8},
                                                    {1999, 1009, 4},
                                                    {1009, 2503, 2}}};
  for (const auto& [long_side, other, bytes] : shapes) {
    for (const bool turned : {false, true}) {
      const Index rows = turned ? other : long_side;
      const Index cols = turned ? long_side : other;
      const StridedCopy change = matrix_change(rows, cols, cols, rows, bytes);
      ASSERT_TRUE(changes_strides(change, 0, 2, 3 << 20, true, Order::rising));
      const Witness witness(change);
      methods +=
          host::plan_in_place(change, rows * cols * bytes, 2, 3 << 20, witness.conversion_if(true))
              ->describe();
    }
  }
  for (const char* method : {"swap the tiles", "insert", "take", "unbundle", "leftover rows"}) {
    EXPECT_NE(methods.find(method), std::string::npos) << method << " is not in:\n" << methods;
  }
  EXPECT_EQ(methods.find("convert"), std::string::npos) << methods;
}

}  // namespace
}  // namespace layout::test
