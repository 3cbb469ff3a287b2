// DualViews whose sides are two allocations, as on a GPU.

#include "support.hpp"

#include <Kokkos_DualView.hpp>

namespace layout::test {
namespace {

// Kokkos keeps the flags of a DualView only if its sides have different execution spaces.
#if defined(KOKKOS_ENABLE_SERIAL) && !defined(LAYOUT_HAS_DEVICE)
using DualSpace = Kokkos::Serial;
#else
using DualSpace = Space;
#endif
using Dual = Kokkos::DualView<int**, Right, DualSpace>;

enum class Pending { nothing, host, device };
constexpr Pending all_pending[] = {Pending::nothing, Pending::host, Pending::device};

/// Its current data comes from `seed`. A stale side holds other data.
Dual two_sided(int rows, int cols, Pending pending, std::uint64_t seed = 1) {
  // Without a GPU, DualView's constructor refuses two allocations.
  Dual dual = detail::share_flags<Dual>(Dual("flags", 1, 1), Dual::t_dev("device", rows, cols),
                                        Dual::t_host("host", rows, cols));
  fill(dual.view_host(), pending == Pending::device ? seed + 100 : seed);
  fill(dual.view_device(), pending == Pending::host ? seed + 100 : seed);
  if (pending == Pending::host) dual.modify_host();
  if (pending == Pending::device) dual.modify_device();
  return dual;
}

Contents current_contents(const Dual& dual) {
  return dual.need_sync_device() ? contents_of(dual.view_host()) : contents_of(dual.view_device());
}

testing::AssertionResult holds_after_syncs(Dual dual, const Contents& expected) {
  Kokkos::fence();
  dual.sync_device();
  dual.sync_host();
  const testing::AssertionResult on_host = holds(dual.view_host(), expected);
  return on_host ? holds(dual.view_device(), expected) : on_host;
}

/// `whole` with `part` written over it, from the start of row `first`.
Contents with_rows(Contents whole, int first, const Contents& part) {
  std::copy(part.bytes.begin(), part.bytes.end(),
            whole.bytes.begin() + first * whole.extents[1] * whole.element_bytes);
  return whole;
}

Dual rows_of(const Dual& dual, int first, int end) {
  return {dual, range(first, end), Kokkos::ALL};
}

struct Difference {
  KOKKOS_FUNCTION int operator()(int old, int from) const { return old ^ from; }
};

class TwoSides : public testing::Test {
 protected:
  void SetUp() override {
    if (!two_sided(1, 1, Pending::host).need_sync_device()) {
      GTEST_SKIP() << "this Kokkos has one execution space";
    }
  }
};

TEST_F(TwoSides, CallsInPlaceLeaveTheFlagsAsTheyAreAndShared) {
  for (const Pending pending : all_pending) {
    Dual dual = two_sided(4, 6, pending);
    const Contents expected = current_contents(dual).permuted({1, 0});
    const Dual copy = dual;
    transpose_inplace(DualSpace(), dual);
    EXPECT_EQ(dual.need_sync_device(), pending == Pending::host);
    EXPECT_EQ(dual.need_sync_host(), pending == Pending::device);
    EXPECT_TRUE(holds_after_syncs(dual, expected));
    EXPECT_FALSE(copy.need_sync_device() || copy.need_sync_host());
  }
}

TEST_F(TwoSides, AGuardBringsBackTheSideThatBecameCurrent) {
  Dual dual = two_sided(4, 6, Pending::device);
  Contents expected;
  {
    const auto phase = scoped_convert<Left>(dual);
    auto left = phase.view();
    left.sync_host();
    expected = fill(left.view_host(), 5);
    left.modify_host();
  }
  EXPECT_TRUE(holds_after_syncs(dual, expected));
}

TEST_F(TwoSides, ReadingASubviewLosesNothingOfItsParent) {
  for (const Pending pending : all_pending) {
    const Dual parent = two_sided(8, 6, pending);
    const Contents before = current_contents(parent);
    const Dual part = rows_of(parent, 2, 5);
    const Contents expected = current_contents(part).permuted({1, 0});
    const Dual::t_dev dst("dst", 6, 3);
    transpose_copy(dst, part);
    EXPECT_TRUE(holds(dst, expected));
    EXPECT_TRUE(holds_after_syncs(parent, before));
  }
}

TEST_F(TwoSides, WritingASubviewLosesNothingOfItsParent) {
  for (const Pending pending : all_pending) {
    const Dual parent = two_sided(8, 6, pending);
    const Dual::t_dev src("src", 6, 3);
    const Contents expected = with_rows(current_contents(parent), 2, fill(src, 7).permuted({1, 0}));
    make_copy_plan(rows_of(parent, 2, 5), src, {1, 0}).run(rows_of(parent, 2, 5), src);
    EXPECT_TRUE(holds_after_syncs(parent, expected));
  }
}

TEST_F(TwoSides, AFunctionSeesTheCurrentElementsOfItsDestination) {
  for (const Pending pending : all_pending) {
    const Dual dual = two_sided(4, 6, pending);
    Contents expected = current_contents(dual);
    const Dual::t_dev src("src", 4, 6);
    const Contents mask = fill(src, 7);
    for (std::size_t k = 0; k < mask.bytes.size(); ++k) expected.bytes[k] ^= mask.bytes[k];
    transform_copy(dual, src, Difference());
    EXPECT_TRUE(holds_after_syncs(dual, expected));
  }
}

TEST_F(TwoSides, APlanOnASubviewLosesNothingOfItsParent) {
  for (const Pending pending : all_pending) {
    const Dual parent = two_sided(9, 6, pending);
    Dual part = rows_of(parent, 2, 6);
    const Contents expected =
        with_rows(current_contents(parent), 2, current_contents(part).permuted({1, 0}));
    make_plan(part, {1, 0}).run(part);
    EXPECT_TRUE(holds_after_syncs(parent, expected));
  }
}

TEST_F(TwoSides, ConvertCopyWritesTheSideThatDeepCopyDoes) {
  for (const Pending pending : all_pending) {
    const Dual src = two_sided(4, 6, pending, 2);
    Dual theirs = two_sided(4, 6, Pending::nothing);
    const Dual ours = two_sided(4, 6, Pending::nothing);
    Kokkos::deep_copy(theirs, src);
    convert_copy(ours, src);
    EXPECT_TRUE(holds(ours.view_host(), contents_of(theirs.view_host())));
    EXPECT_TRUE(holds(ours.view_device(), contents_of(theirs.view_device())));
    EXPECT_EQ(ours.need_sync_host(), theirs.need_sync_host());
    EXPECT_EQ(ours.need_sync_device(), theirs.need_sync_device());
    EXPECT_EQ(src.need_sync_device(), pending == Pending::host);
  }
}

TEST_F(TwoSides, ConvertCopyKeepsWhatIsPendingOnEitherSide) {
  for (const Pending of_src : all_pending) {
    for (const Pending of_dst : all_pending) {
      const Dual src = two_sided(3, 6, of_src, 2);
      const Dual parent = two_sided(8, 6, of_dst);
      const Contents expected = with_rows(current_contents(parent), 1, current_contents(src));
      convert_copy(DualSpace(), rows_of(parent, 1, 4), src);
      EXPECT_TRUE(holds_after_syncs(parent, expected));
    }
  }
}

}  // namespace
}  // namespace layout::test
