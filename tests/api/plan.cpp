// The reusable plan.

#include "support.hpp"

#include <utility>

namespace layout::test {
namespace {

TEST(Plans, RunOnEveryViewOfThePlannedShape) {
  using Field = Kokkos::View<float***, Left>;
  auto made = make_plan(Field("model", 40, 30, 7), {2, 0, 1});
  auto plan = std::move(made);
  for (const int seed : {1, 2}) {
    Field a("a", 40, 30, 7);
    const Contents before = fill(a, seed);
    plan.run(a);
    EXPECT_TRUE(holds(a, before.permuted({2, 0, 1})));
  }
}

TEST(Plans, RefuseAViewOfAnotherShape) {
  Kokkos::View<double**, Right> a("a", 4, 6);
  auto plan = make_plan(Space(), a, {1, 0});
  plan.run(a);
  const Contents before = fill(a);
  EXPECT_TRUE(refuses([&] { plan.run(a); }, {"layout::Plan::run", "\"a\" (6 x 4)", "(4 x 6)"}));
  EXPECT_TRUE(holds(a, before));

  Kokkos::View<double**, Left> left("left", 4, 6);
  EXPECT_TRUE(refuses([&] { plan.run(left); }, {"is LayoutLeft"}));
  Kokkos::View<int**, Right> narrow("narrow", 4, 6);
  EXPECT_TRUE(refuses([&] { plan.run(narrow); }, {"elements of 4 bytes"}));
  auto padded = Kokkos::subview(Kokkos::View<double**, Right>("p", 4, 9), Kokkos::ALL, range(0, 6));
  EXPECT_TRUE(refuses([&] { plan.run(padded); }, {"strides 9, 1"}));
}

TEST(Plans, TellLayoutsApartThatDifferOnlyInTheResult) {
  // Both are 6 contiguous floats before, and so are both after.
  Kokkos::View<float***, Left> flat("flat", 1, 6, 1);
  const Contents before = fill(flat);
  Plan<>(Space(), {{1, 6, 1}, 4}, {1, 0, 2}).run(flat);
  EXPECT_TRUE(holds(flat, before.permuted({1, 0, 2})));

  // These have the same offsets before, but not after.
  Kokkos::View<float***, Stride> odd("odd", Stride(1, 1, 2, 3, 3, 1));
  Plan<> plan(Space(), {{1, 2, 3}, 4}, {1, 2, 0});
  EXPECT_TRUE(refuses([&] { plan.run(odd); }, {"Make a plan for this View"}));
}

TEST(Plans, TakeRawMemoryOfAnyRank) {
  const std::vector<int> axes{9, 0, 8, 1, 7, 2, 6, 3, 5, 4};
  const Extents extents{2, 3, 2, 2, 3, 2, 1, 2, 3, 2};
  const Kokkos::View<Blob<3>*> memory("memory", 1728);
  Contents expected = fill(memory);
  expected.bytes = naive_permute(expected.bytes, extents, axes, 3);
  Plan<> plan(Space(), {{extents.begin(), extents.end()}, 3}, {-1, 0, 8, 1, 7, 2, 6, 3, 5, -6});
  plan.run(memory.data());
  EXPECT_TRUE(holds(memory, expected));
  EXPECT_TRUE(refuses([&] { plan.run(nullptr); }, {"layout::Plan::run", "null"}));
  EXPECT_TRUE(refuses([&] { (void)plan.run(memory); }, {"Run it on a pointer"}));
}

TEST(Plans, CheckRawShapes) {
  const auto make = [](const RawShape& shape, const std::vector<int>& axes) {
    return Plan<>(Space(), shape, axes);
  };
  EXPECT_TRUE(refuses([&] { make({{2, 3}, 8}, {1, 1}); }, {"layout::Plan", "(2 x 3)", "repeated"}));
  EXPECT_TRUE(refuses([&] { make({{2, 3}, 8}, {0}); }, {"has 2 axes"}));
  EXPECT_TRUE(refuses([&] { make({{SIZE_MAX, 3}, 1}, {1, 0}); }, {"overflows"}));
  for (const RawShape& empty : {RawShape{{SIZE_MAX, 0}, 8}, RawShape{{2, 3}, 0}}) {
    auto plan = make(empty, {1, 0});
    plan.run(nullptr);
    EXPECT_EQ(plan.describe(), "nothing moves\n");
  }
}

TEST(Plans, DescribeTheirSteps) {
  const Kokkos::View<double**, Right> a("a", 300, 700);
  const auto plan = make_plan(a, {1, 0}, {Algorithm::c2r});
  EXPECT_NE(plan.describe().find("700"), std::string::npos) << plan.describe();
  const auto block = make_plan(Kokkos::subview(a, Kokkos::ALL, range(0, 300)), {1, 0});
  EXPECT_NE(block.describe().find("300 x 300"), std::string::npos) << block.describe();
  EXPECT_EQ(block.workspace_bytes(), 0U);
}

}  // namespace
}  // namespace layout::test
