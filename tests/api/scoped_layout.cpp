// The scope guard.

#include "support.hpp"

#include <stdexcept>

namespace layout::test {
namespace {

TEST(Guard, ConvertsForOneScopeAndKeepsWhatWasWritten) {
  Kokkos::View<float***, Right> a("a", 5, 6, 7);
  const auto copy = a;
  Contents expected = fill(a, 1);
  {
    const auto phase = scoped_convert<Left>(a);
    static_assert(std::is_same_v<decltype(phase)::view_type::array_layout, Left>);
    EXPECT_EQ(a.data(), nullptr);
    EXPECT_TRUE(holds(phase.view(), expected));
    expected = fill(phase.view(), 2);
  }
  EXPECT_TRUE(a == copy);
  EXPECT_EQ(a.use_count(), 2);
  EXPECT_TRUE(holds(a, expected));
}

TEST(Guard, ConvertsBackWhenAnExceptionPassesThrough) {
  Kokkos::View<double**, Left> a("a", 50, 70);
  const Contents before = fill(a);
  const auto solve = [&] {
    const auto phase = scoped_convert<Right>(Space(), a);
    throw std::domain_error("diverged");
  };
  EXPECT_THROW(solve(), std::domain_error);
  EXPECT_TRUE(holds(a, before));
}

TEST(Guard, RestoresTheStridesOfAStridedTemporary) {
  const Kokkos::View<float***, Stride> a("a", Stride(2, 5, 3, 10, 5, 1));
  const Contents before = fill(a);
  {
    const auto phase = scoped_convert<Left>(Kokkos::View<float***, Stride>(a));
    EXPECT_TRUE(holds(phase.view(), before));
  }
  EXPECT_TRUE(holds(a, before));
}

TEST(Guard, LeavesAHandleOfTheRightLayoutUsable) {
  Kokkos::View<double**, Left> a("a", 5, 7);
  const Contents before = fill(a);
  const auto phase = scoped_convert<Left>(a);
  EXPECT_TRUE(holds(a, before));
}

TEST(Guard, ARefusalChangesNothing) {
  auto strip = Kokkos::subview(Kokkos::View<double**, Left>("a", 9, 6), range(0, 2), Kokkos::ALL);
  const Contents before = fill(strip);
  EXPECT_TRUE(refuses([&] { (void)scoped_convert<Right>(strip); }, {"layout::scoped_convert"}));
  EXPECT_TRUE(holds(strip, before));
}

}  // namespace
}  // namespace layout::test
