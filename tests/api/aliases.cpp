// The transposed accessor and reshape.

#include "support.hpp"

namespace layout::test {
namespace {

template <class MirrorLayout, class View>
void expect_mirror(const View& a, const std::vector<int>& reversed) {
  const Contents before = contents_of(a);
  const int owners = a.use_count();
  const auto mirror = transposed(a);
  static_assert(std::is_same_v<typename decltype(mirror)::array_layout, MirrorLayout>);
  EXPECT_EQ(mirror.data(), a.data());
  EXPECT_EQ(a.use_count(), owners + 1);
  EXPECT_TRUE(holds(mirror, before.permuted(reversed)));
  EXPECT_TRUE(holds(a, before));
}

TEST(Transposed, ReversesTheIndicesOfTheSameMemory) {
  const Kokkos::View<float***, Right> a("a", 4, 5, 6);
  fill(a);
  expect_mirror<Left>(a, {2, 1, 0});
  expect_mirror<Right>(Kokkos::View<const float***, Left>(transposed(a)), {2, 1, 0});
  expect_mirror<Stride>(Kokkos::subview(a, Kokkos::ALL, range(1, 3), range(2, 5)), {2, 1, 0});
}

TEST(Transposed, KeepsTheLeadingDimensionOfAMatrix) {
  const Kokkos::View<double**, Left> a("a", 9, 6);
  fill(a);
  const auto strip = Kokkos::subview(a, range(1, 5), Kokkos::ALL);
  expect_mirror<Right>(strip, {1, 0});
  expect_mirror<Left>(transposed(strip), {1, 0});
}

TEST(Transposed, RefusesPaddingThatItCannotDescribe) {
  const Kokkos::View<float***, Left> a(Kokkos::view_alloc(std::string("a"), Kokkos::AllowPadding),
                                       131, 2, 3);
  EXPECT_TRUE(refuses([&] { (void)transposed(a); }, {"layout::transposed", "LayoutStride"}));
}

TEST(Reshape, KeepsTheStorageOrder) {
  const Kokkos::View<float***, Right> a("a", 4, 5, 6);
  Contents expected = fill(a);
  const auto matrix = reshape(a, 20, -1);
  EXPECT_EQ(matrix.label(), "a");
  expected.extents = {20, 6};
  EXPECT_TRUE(holds(matrix, expected));
  EXPECT_TRUE(holds(reshape(transposed(a), 6, 20U), expected.permuted({1, 0})));
  EXPECT_EQ(reshape(Kokkos::View<double**, Right>("none", 0, 3), 7, -1).extent(1), 0U);
}

TEST(Reshape, RefusesOtherSizesAndGaps) {
  const Kokkos::View<double**, Left> a("a", 4, 6);
  EXPECT_TRUE(refuses([&] { (void)reshape(a, 5, 5); }, {"layout::reshape", "product is 24"}));
  EXPECT_TRUE(refuses([&] { (void)reshape(a, 5, -1); }, {"product is 24"}));
  EXPECT_TRUE(refuses([&] { (void)reshape(a, -1, -1); }, {"One extent may be -1"}));
  EXPECT_TRUE(refuses([&] { (void)reshape(a, -4, -6); }, {"negative"}));
  EXPECT_TRUE(refuses([&] { (void)reshape(a, 0, -1); }, {"Give every extent"}));
  const std::size_t wraps = (std::size_t{1} << 61) + 3;  // Times 8, this is 24 modulo 2^64.
  EXPECT_TRUE(refuses([&] { (void)reshape(a, wraps, 8); }, {"product is 24"}));
  const auto strip = Kokkos::subview(a, range(0, 2), Kokkos::ALL);
  EXPECT_TRUE(refuses([&] { (void)reshape(strip, 6, 2); }, {"has gaps"}));
}

}  // namespace
}  // namespace layout::test
