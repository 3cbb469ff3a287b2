// DynRankView and DualView.

#include "support.hpp"

#include <Kokkos_DualView.hpp>
#include <Kokkos_DynRankView.hpp>

#include <numeric>

namespace layout::test {
namespace {

using Dynamic = Kokkos::DynRankView<float, Right>;

TEST(DynRank, EveryRankKeepsItsRankAndOwnership) {
  Dynamic views[] = {Dynamic("d"),
                     Dynamic("d", 2),
                     Dynamic("d", 2, 3),
                     Dynamic("d", 2, 3, 1),
                     Dynamic("d", 2, 3, 4, 5),
                     Dynamic("d", 1, 3, 4, 5, 2),
                     Dynamic("d", 2, 3, 4, 5, 2, 3),
                     Dynamic("d", 2, 3, 4, 5, 2, 3, 4)};
  for (Dynamic& a : views) {
    std::vector<int> axes(a.rank());
    std::iota(axes.rbegin(), axes.rend(), 0);
    const Contents expected = fill(a).permuted(axes);
    transpose_inplace(a);
    EXPECT_TRUE(holds(a, expected));
    const auto left = convert_inplace<Left>(a);
    EXPECT_EQ(a.data(), nullptr);
    EXPECT_EQ(left.use_count(), 1);
    EXPECT_EQ(left.label(), "d");
    EXPECT_EQ(left.size() * sizeof(float), expected.bytes.size());
    EXPECT_TRUE(holds(left, expected));
  }
}

TEST(DynRank, AxesAreCheckedAgainstTheRunTimeRank) {
  Dynamic a("a", 2, 3, 4);
  const Contents before = fill(a);
  EXPECT_TRUE(refuses([&] { permute_inplace(a, {1, 0}); }, {"has 3 axes"}));
  EXPECT_TRUE(refuses([&] { swap_axes_inplace(a, 0, 3); }, {"no axis 3"}));
  permute_inplace(a, {-1, 0, 1});
  EXPECT_TRUE(holds(a, before.permuted({2, 0, 1})));
  EXPECT_EQ(reshape(a, 8, 3).rank(), 2U);
}

TEST(DynRank, ASquareBlockIsTransposed) {
  const Dynamic parent("parent", 7, 9);
  auto block = Kokkos::subview(parent, range(1, 5), range(2, 6));
  const Contents before = fill(block);
  transpose_inplace(block);
  EXPECT_TRUE(holds(block, before.permuted({1, 0})));
}

TEST(DynRank, AStridedOneIsPermuted) {
  const Kokkos::View<float***, Stride> fixed("fixed", Stride(2, 5, 3, 10, 5, 1));
  Kokkos::DynRankView<float, Stride> a = fixed;
  const Contents expected = fill(fixed).permuted({1, 2, 0});
  permute_inplace(a, {1, 2, 0});
  EXPECT_TRUE(holds(a, expected));
  EXPECT_TRUE(holds(convert_inplace<Right>(a), expected));
}

TEST(DualViews, WorkWithEveryCall) {
  Kokkos::DualView<int**, Right, Space> a("a", 4, 6);
  Contents expected = fill(a.view_host());
  a.modify_host();
  transpose_inplace(a);
  make_plan(a, {1, 0}).run(a);
  {
    const auto phase = scoped_convert<Left>(a);
    auto left = phase.view();
    left.sync_host();
    EXPECT_TRUE(holds(left.view_host(), expected));
  }
  auto left = convert_inplace<Left>(a);
  EXPECT_EQ(a.view_device().data(), nullptr);
  left.sync_device();
  left.sync_host();
  EXPECT_TRUE(holds(left.view_device(), expected));
  EXPECT_TRUE(holds(left.view_host(), expected));
}

}  // namespace
}  // namespace layout::test
