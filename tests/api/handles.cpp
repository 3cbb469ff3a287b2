// What the four calls return, and what becomes of the handle passed in.

#include "support.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace layout::test {
namespace {

TEST(Calls, IndexingTheResultGivesTheTransposedElement) {
  Kokkos::View<int**> a("a", 2, 3);
  const auto before = Kokkos::create_mirror(a);
  for (int k = 0; k < 6; ++k) before(k / 3, k % 3) = 10 * (k / 3) + k % 3;
  Kokkos::deep_copy(a, before);
  transpose_inplace(a);
  const auto after = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), a);
  ASSERT_EQ(after.extent(0), 3U);
  ASSERT_EQ(after.extent(1), 2U);
  for (int k = 0; k < 6; ++k) EXPECT_EQ(after(k % 3, k / 3), 10 * (k / 3) + k % 3);
}

TEST(Calls, AxesMayBeNegativeAndComeInAnyList) {
  Kokkos::View<float***, Right> a("a", 2, 3, 5);
  Contents expected = fill(a);
  permute_inplace(a, {-1, 0, -2});
  EXPECT_TRUE(holds(a, expected = expected.permuted({2, 0, 1})));
  permute_inplace(Space(), a, std::array<int, 3>{1, 2, 0});
  EXPECT_TRUE(holds(a, expected = expected.permuted({1, 2, 0})));
  permute_inplace(a, std::vector<int>{0, 2, 1}, {Algorithm::c2r});
  EXPECT_TRUE(holds(a, expected = expected.permuted({0, 2, 1})));
  swap_axes_inplace(a, -3, 1);
  EXPECT_TRUE(holds(a, expected = expected.permuted({1, 0, 2})));
  swap_axes_inplace(Space(), a, 2, -1);
  EXPECT_TRUE(holds(a, expected));
  transpose_inplace(Space(), a, {Algorithm::cycles});
  EXPECT_TRUE(holds(a, expected.permuted({2, 1, 0})));
}

TEST(Calls, ThreeByTwoComplexFloats) {
  for (const Algorithm algorithm : all_algorithms) {
    Kokkos::View<Kokkos::complex<float>**> a("a", 3, 2);
    const Contents before = fill(a);
    transpose_inplace(a, {algorithm});
    EXPECT_TRUE(holds(a, before.permuted({1, 0})));
  }
}

template <class Value>
void expect_element_type_moves() {
  Kokkos::View<Value**> a("a", 5, 7);
  const Contents before = fill(a);
  transpose_inplace(a);
  EXPECT_TRUE(holds(a, before.permuted({1, 0})));
}

struct Particle {
  Kokkos::complex<double> phase;
  Kokkos::Array<float, 3> position;
};

TEST(Calls, AnyPlainElementTypeMoves) {
  expect_element_type_moves<bool>();
  expect_element_type_moves<char>();
  expect_element_type_moves<Kokkos::Experimental::half_t>();
  expect_element_type_moves<Kokkos::pair<int, double>>();
  expect_element_type_moves<Particle>();
}

TEST(Calls, AZeroExtentMayStandAnywhere) {
  for (const Algorithm algorithm : all_algorithms) {
    for (int zero = 0; zero < 3; ++zero) {
      Extents extents{2, 3, 5};
      extents[zero] = 0;
      Kokkos::View<float***, Right> a("a", layout_with<Right>(extents));
      const Contents expected = fill(a).permuted({2, 0, 1});
      permute_inplace(a, {2, 0, 1}, {algorithm, 0});
      EXPECT_TRUE(holds(a, expected));
      EXPECT_TRUE(holds(convert_inplace<Left>(a, {algorithm}), expected));
    }
  }
  Kokkos::View<double**> unallocated;
  EXPECT_EQ(transpose_inplace(unallocated).size(), 0U);
}

TEST(Ownership, ResultKeepsTheAllocationAlive) {
  Kokkos::View<double**, Left> result;
  Contents before;
  {
    Kokkos::View<double**, Right> a("kept", 40, 30);
    before = fill(a);
    const double* data = a.data();
    result = convert_inplace<Left>(std::as_const(a));
    EXPECT_EQ(result.data(), data);
    EXPECT_EQ(result.use_count(), 2);
  }
  EXPECT_EQ(result.use_count(), 1);
  EXPECT_EQ(result.label(), "kept");
  EXPECT_TRUE(holds(result, before));
}

TEST(Ownership, AModifiableHandleIsReboundAndItsCopiesAreNot) {
  Kokkos::View<double**> a("a", 4, 6);
  const auto copy = a;
  const auto result = transpose_inplace(a);
  EXPECT_TRUE(a == result);
  EXPECT_EQ(a.extent(0), 6U);
  EXPECT_EQ(copy.extent(0), 4U);
  EXPECT_EQ(a.use_count(), 3);
}

TEST(Ownership, AnotherLayoutEmptiesTheHandle) {
  Kokkos::View<double**, Right> a("a", 4, 6);
  const Contents before = fill(a);
  convert_inplace<Right>(a);
  EXPECT_TRUE(holds(a, before));
  const auto left = convert_inplace<Left>(Space(), a);
  EXPECT_EQ(a.data(), nullptr);
  EXPECT_EQ(a.size(), 0U);
  EXPECT_EQ(left.use_count(), 1);
  EXPECT_TRUE(holds(left, before));
}

TEST(Ownership, ATemporaryHandsOverItsAllocation) {
  Kokkos::View<double**> a("a", 4, 6);
  const Contents before = fill(a);
  const auto result = transpose_inplace(std::exchange(a, {}));
  EXPECT_EQ(result.use_count(), 1);
  EXPECT_TRUE(holds(result, before.permuted({1, 0})));
}

TEST(Ownership, UnmanagedStaysUnmanagedWithItsOtherTraits) {
  using Traits = Kokkos::MemoryTraits<Kokkos::Unmanaged | Kokkos::Atomic>;
  const Kokkos::View<double**, Right> owner("owner", 4, 6);
  Kokkos::View<double**, Right, Traits> a = owner;
  const Contents before = fill(a);
  transpose_inplace(a);
  const auto left = convert_inplace<Left>(a);
  static_assert(std::is_same_v<decltype(left)::memory_traits, Traits>);
  static_assert(std::is_same_v<decltype(left)::device_type, decltype(a)::device_type>);
  EXPECT_EQ(owner.use_count(), 1);
  EXPECT_TRUE(holds(left, before.permuted({1, 0})));
}

TEST(StaticExtents, AHandleThatCannotHoldTheResultIsEmptied) {
  Kokkos::View<double* [3]> a("a", 5);
  const Contents before = fill(a);
  const auto result = transpose_inplace(a);
  static_assert(std::is_same_v<decltype(result), const Kokkos::View<double**>>);
  EXPECT_EQ(a.data(), nullptr);
  EXPECT_EQ(result.use_count(), 1);
  EXPECT_TRUE(holds(result, before.permuted({1, 0})));
}

TEST(StaticExtents, AHandleWhoseStaticExtentsStayIsRebound) {
  Kokkos::View<float** [3], Right> a("a", 4, 5);
  const Contents expected = fill(a).permuted({1, 0, 2});
  const auto result = swap_axes_inplace(a, 0, 1);
  EXPECT_TRUE(holds(result, expected));
  EXPECT_TRUE(holds(a, expected));
  const auto left = convert_inplace<Left>(a);
  static_assert(std::is_same_v<decltype(left)::data_type, float** [3]>);
  EXPECT_TRUE(holds(left, expected));
}

TEST(StaticExtents, AllStaticExtentsAreReversed) {
  Kokkos::View<int[2][3]> wide("wide");
  const Contents before = fill(wide);
  const auto tall = transpose_inplace(wide);
  static_assert(std::is_same_v<decltype(tall), const Kokkos::View<int[3][2]>>);
  EXPECT_EQ(wide.data(), nullptr);
  EXPECT_TRUE(holds(tall, before.permuted({1, 0})));

  Kokkos::View<int[3][3]> square("square");
  const Contents square_before = fill(square);
  transpose_inplace(square);
  EXPECT_TRUE(holds(square, square_before.permuted({1, 0})));
}

TEST(Strided, EveryDenseOrderConvertsAndPermutes) {
  for (const std::array<int, 3>& extents : {std::array{2, 3, 5}, {4, 1, 3}, {1, 6, 1}}) {
    std::array<int, 3> order{0, 1, 2};
    do {
      SCOPED_TRACE(testing::PrintToString(order));
      const Kokkos::View<float***, Stride> a(
          "a", Stride::order_dimensions(3, order.data(), extents.data()));
      Contents before = fill(a);
      EXPECT_TRUE(holds(convert_inplace<Left>(a), before));
      before = fill(a);
      EXPECT_TRUE(holds(convert_inplace<Right>(a), before));
      before = fill(a);
      const auto permuted = permute_inplace(a, {1, 2, 0});
      EXPECT_TRUE(holds(permuted, before.permuted({1, 2, 0})));
      EXPECT_EQ(permuted.span(), permuted.size());
    } while (std::next_permutation(order.begin(), order.end()));
  }
}

TEST(Strided, APermutationKeepsTheOrderOfTheStrides) {
  Kokkos::View<float***, Stride> a("a", Stride(2, 5, 3, 10, 5, 1));
  transpose_inplace(a);
  EXPECT_EQ(Array(a).strides, (Extents{2, 10, 1}));
}

}  // namespace
}  // namespace layout::test
