// Views with gaps: square blocks, padding, and everything that is refused.

#include "support.hpp"

#include <algorithm>

namespace layout::test {
namespace {

/// `parent` with the square at (top, left) of each of its matrices transposed.
Contents with_squares_transposed(Contents parent, int top, int left, int side) {
  const std::int64_t cols = parent.extents.back();
  const std::int64_t size = parent.element_bytes;
  const std::int64_t matrix_bytes = parent.extents.rbegin()[1] * cols * size;
  for (auto matrix = parent.bytes.begin(); matrix != parent.bytes.end(); matrix += matrix_bytes) {
    const auto at = [&](int i, int j) { return matrix + ((top + i) * cols + left + j) * size; };
    for (int i = 0; i < side; ++i) {
      for (int j = 0; j < i; ++j) std::swap_ranges(at(i, j), at(i, j) + size, at(j, i));
    }
  }
  return parent;
}

template <class Value, class Layout>
void expect_blocks_transpose() {
  const Kokkos::View<Value**, Layout> parent("parent", 90, 101);
  for (const int side : {1, 2, 15, 16, 17, 32, 48, 50, 64, 81}) {
    const Contents before = fill(parent, side);
    auto block = Kokkos::subview(parent, range(3, 3 + side), range(7, 7 + side));
    const Contents block_before = contents_of(block);
    transpose_inplace(block, {Algorithm::automatic, 0});
    EXPECT_TRUE(holds(block, block_before.permuted({1, 0})));
    EXPECT_TRUE(holds(parent, with_squares_transposed(before, 3, 7, side))) << side;
  }
}

TEST(SquareBlocks, TheirSurroundingsStayUntouched) {
  expect_blocks_transpose<double, Right>();
  expect_blocks_transpose<Blob<3>, Left>();
}

TEST(SquareBlocks, ABatchMayLieOutsideOrInsideThem) {
  const auto check = [](const auto& parent) {
    const Contents before = fill(parent);
    auto blocks = Kokkos::subview(parent, Kokkos::ALL, range(1, 21), range(2, 22));
    swap_axes_inplace(blocks, 1, 2);
    EXPECT_TRUE(holds(parent, with_squares_transposed(before, 1, 2, 20)));
  };
  check(Kokkos::View<float***, Right>("outside", 5, 23, 29));
  check(Kokkos::View<float***, Left>("inside", 5, 23, 29));
}

TEST(SquareBlocks, ACubeTakesEveryOrderOfItsAxes) {
  const Kokkos::View<double***, Right> parent("parent", 5, 5, 5);
  std::vector<int> axes{0, 1, 2};
  while (std::next_permutation(axes.begin(), axes.end())) {
    Contents expected = fill(parent);
    auto cube = Kokkos::subview(parent, range(1, 4), range(2, 5), range(0, 3));
    const Contents turned = contents_of(cube).permuted(axes);
    for (int k = 0; k < 9; ++k) {
      const int row = (1 + k / 3) * 5 + 2 + k % 3;
      std::copy_n(turned.bytes.begin() + k * 24, 24, expected.bytes.begin() + row * 40);
    }
    permute_inplace(cube, axes);
    EXPECT_TRUE(holds(cube, turned));
    EXPECT_TRUE(holds(parent, expected));
  }
}

TEST(SquareBlocks, AConvertedOneKeepsItsLeadingDimension) {
  const Kokkos::View<double**, Left> parent("parent", 9, 6);
  const Contents before = fill(parent);
  Kokkos::View<double**, Left> square = Kokkos::subview(parent, range(2, 8), Kokkos::ALL);
  const Contents values = contents_of(square);
  {
    const auto phase = scoped_convert<Right>(square);
    EXPECT_TRUE(holds(phase.view(), values));
  }
  EXPECT_TRUE(holds(parent, before));
  const auto right = convert_inplace<Right>(square);
  EXPECT_EQ(right.stride(0), 9U);
  EXPECT_TRUE(holds(right, values));
  EXPECT_TRUE(holds(parent, with_squares_transposed(before, 2, 0, 6)));
}

TEST(Gaps, AnythingElseIsRefused) {
  const Kokkos::View<double**, Left> parent("halo", 9, 6);
  const Contents before = fill(parent);
  auto strip = Kokkos::subview(parent, range(0, 2), Kokkos::ALL);
  EXPECT_TRUE(refuses([&] { transpose_inplace(strip); },
                      {"layout::transpose_inplace", "\"halo\" (2 x 6, strides 1, 9)", "has gaps",
                       "overwrite_gaps"}));
  auto tall = Kokkos::subview(parent, range(0, 7), Kokkos::ALL);
  EXPECT_TRUE(refuses([&] { (void)convert_inplace<Right>(tall); }, {"has gaps"}));
  EXPECT_EQ(tall.data(), parent.data());
  EXPECT_TRUE(holds(parent, before));

  Kokkos::View<float***, Stride> box("box", Stride(3, 16, 2, 4, 3, 1));
  EXPECT_TRUE(refuses([&] { permute_inplace(box, {1, 2, 0}); }, {"has gaps"}));
}

TEST(Gaps, OverlappingElementsAreRefusedEvenAsPadding) {
  const Kokkos::View<double**> owner("owner", 4, 4);
  for (const Stride& strides : {Stride(3, 0, 3, 1), Stride(3, 2, 3, 1), Stride(2, 1, 3, 1)}) {
    Kokkos::View<double**, Stride> a(owner.data(), strides);
    EXPECT_TRUE(refuses([&] { transpose_inplace(a, own_gaps); }, {"overlap"}));
  }
}

TEST(Gaps, ACallThatChangesNothingIsAccepted) {
  const Kokkos::View<double**, Left> parent("parent", 9, 6);
  auto strip = Kokkos::subview(parent, range(0, 2), Kokkos::ALL);
  const Contents before = fill(strip);
  convert_inplace<Left>(strip);
  permute_inplace(strip, {0, 1});
  EXPECT_TRUE(holds(strip, before));
}

TEST(Gaps, AContiguousSubviewLeavesItsNeighboursAlone) {
  const Kokkos::View<double**, Right> parent("parent", 9, 6);
  const auto above = Kokkos::subview(parent, range(0, 2), Kokkos::ALL);
  auto middle = Kokkos::subview(parent, range(2, 7), Kokkos::ALL);
  const Contents above_before = fill(above, 1);
  const Contents before = fill(middle, 2);
  transpose_inplace(middle);
  EXPECT_EQ(middle.data(), parent.data() + 12);
  EXPECT_TRUE(holds(middle, before.permuted({1, 0})));
  EXPECT_TRUE(holds(above, above_before));
}

TEST(Padding, ViewsPaddedByKokkosComeOutDense) {
  const auto check = [](auto a) {
    const Contents before = fill(a);
    ASSERT_GT(a.span(), a.size());
    permute_inplace(a, {2, 0, 1}, own_gaps);
    EXPECT_EQ(a.span(), a.size());
    EXPECT_TRUE(holds(a, before.permuted({2, 0, 1})));
  };
  const auto padded = Kokkos::view_alloc(std::string("padded"), Kokkos::AllowPadding);
  check(Kokkos::View<float***, Left>(padded, 131, 5, 7));
  check(Kokkos::View<float***, Right>(padded, 7, 5, 131));
}

// Thin padding needs the buffer throughout, and wide padding soon allows direct copies.
const Stride padded_layouts[] = {Stride(700, 303, 301, 1, 1, 1), Stride(9, 1, 31, 400, 300, 12400),
                                 Stride(30000, 14, 2, 7, 3, 2), Stride(3, 1, 1, 3, 50000, 4)};

TEST(Padding, ClosesAndReopensUnderAnyCap) {
  for (const Stride& strides : padded_layouts) {
    const Kokkos::View<float***, Stride> a("a", strides);
    for (const std::size_t limit : {std::size_t{0}, std::size_t{20000}, SIZE_MAX}) {
      const Contents before = fill(a);
      {
        const auto dense = scoped_convert<Right>(a, {Algorithm::automatic, limit, true});
        EXPECT_TRUE(holds(dense.view(), before)) << limit;
      }
      EXPECT_TRUE(holds(a, before)) << limit;
    }
  }
}

}  // namespace
}  // namespace layout::test
