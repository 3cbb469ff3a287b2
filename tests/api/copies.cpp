// The copies and their plans.

#include "support.hpp"

#include <support/strided.hpp>

#include <Kokkos_DualView.hpp>
#include <Kokkos_DynRankView.hpp>

namespace layout::test {
namespace {

TEST(Copies, ConvertTransposeAndPermute) {
  const Kokkos::View<float***, Right> src("src", 33, 5, 70);
  const Contents before = fill(src);
  const Kokkos::View<const float***, Right> constant = src;
  const Kokkos::View<float***, Left> same("same", 33, 5, 70);
  const Kokkos::View<float***, Right> reversed("reversed", 70, 5, 33);
  const Kokkos::View<float** [5], Left> turned("turned", 70, 33);
  convert_copy(same, constant);
  transpose_copy(Space(), reversed, src);
  permute_copy(turned, src, {-1, 0, 1}, {Algorithm::automatic, 0});
  EXPECT_TRUE(holds(same, before));
  EXPECT_TRUE(holds(reversed, before.permuted({2, 1, 0})));
  EXPECT_TRUE(holds(turned, before.permuted({2, 0, 1})));
  EXPECT_TRUE(holds(src, before));
}

TEST(Copies, RankZeroAndEmptyViewsAreOrdinary) {
  const Kokkos::View<double> one("one");
  const Kokkos::View<double> other("other");
  const Contents before = fill(one);
  convert_copy(other, one);
  EXPECT_TRUE(holds(other, before));
  EXPECT_NO_THROW(transpose_copy(Kokkos::View<int**>("a", 0, 3), Kokkos::View<int**>("b", 3, 0)));
}

template <class Element, class ToMemory, class FromMemory>
void expect_seeded_copies(std::uint64_t count) {
  constexpr Index bytes = sizeof(Element);
  std::mt19937_64 random(bytes);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    StridedCopy copy = random_copy(random, (seed % 40 == 1 ? 2'000'000 : 20'000) / bytes, 1, 1);
    copy.axes.resize(6, {1, 1, 1});
    std::vector<int> axes{0, 1, 2, 3, 4, 5};
    std::shuffle(axes.begin(), axes.end(), random);
    Stride from;
    Stride to;
    for (int k = 0; k < 6; ++k) {
      from.dimension[axes[k]] = to.dimension[k] = copy.axes[k].extent;
      from.stride[axes[k]] = copy.axes[k].from;
      to.stride[k] = copy.axes[k].to;
    }
    const Kokkos::View<Element*, FromMemory> source("source", Reach(copy, &Axis::from).bytes() + 6);
    const Kokkos::View<Element*, ToMemory> target("target", Reach(copy, &Axis::to).bytes() + 10);
    const Contents input = fill(source, seed);
    Contents expected = fill(target, seed + 1);
    each_element(copy.axes, [&](Index at, Index place) {
      std::memcpy(&expected.bytes[(place + 5) * bytes], &input.bytes[(at + 3) * bytes], bytes);
    });
    permute_copy(Kokkos::View<Element******, Stride, ToMemory>(target.data() + 5, to),
                 Kokkos::View<Element******, Stride, FromMemory>(source.data() + 3, from), axes,
                 {Algorithm::automatic, seed % 3 == 0 ? 3000 : SIZE_MAX});
    ASSERT_TRUE(holds(target, expected) && holds(source, input))
        << name_of(copy) << ", seed " << seed;
  }
}

TEST(Copies, SeededStridesLeaveGapsAndGuardsAlone) {
  using Memory = Space::memory_space;
  expect_seeded_copies<double, Memory, Memory>(100);
  expect_seeded_copies<Blob<3>, Memory, Memory>(100);
}

TEST(Copies, SeededStridesCrossMemorySpaces) {
  expect_seeded_copies<double, Kokkos::HostSpace, Space::memory_space>(30);
  expect_seeded_copies<double, Space::memory_space, Kokkos::HostSpace>(30);
}

TEST(Copies, TemporarySubviewsOfOneArrayMayInterleave) {
  const Kokkos::View<int***, Right> a("a", 20, 20, 2);
  fill(a);
  const auto part = [&](int k) { return Kokkos::subview(a, Kokkos::ALL, Kokkos::ALL, k); };
  const Contents before = contents_of(part(0));
  transpose_copy(part(1), part(0));
  EXPECT_TRUE(holds(part(0), before));
  EXPECT_TRUE(holds(part(1), before.permuted({1, 0})));
}

template <class To, class From>
void expect_cast(int rows, int cols) {
  const auto value = [](int i, int j) { return static_cast<From>((i * 31 + j) % 201 * 0.625 - 9); };
  const Kokkos::View<From**, Right, Kokkos::HostSpace> start("start", rows, cols);
  for (int k = 0; k < rows * cols; ++k) start(k / cols, k % cols) = value(k / cols, k % cols);
  const Kokkos::View<From**, Left> src("src", rows, cols);
  const Kokkos::View<To**, Right> dst("dst", rows, cols);
  convert_copy(src, start);
  convert_copy(dst, src);
  const auto result = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), dst);
  int wrong = 0;
  for (int k = 0; k < rows * cols; ++k) {
    wrong += result(k / cols, k % cols) != static_cast<To>(value(k / cols, k % cols));
  }
  EXPECT_EQ(wrong, 0) << rows << " x " << cols;
}

enum class Level : int {};

TEST(Copies, ArithmeticTypesConvertAsByStaticCast) {
  expect_cast<float, double>(301, 257);
  expect_cast<std::int16_t, float>(3, 1001);
  expect_cast<double, std::int16_t>(70, 129);
  expect_cast<bool, double>(9, 40);
  expect_cast<Level, int>(9, 40);
}

TEST(Copies, TakeDynRankViewsAndTheCurrentSideOfDualViews) {
  Kokkos::DualView<int**, Right, Space> src("src", 4, 6);
  Kokkos::DualView<int**, Left, Space> dst("dst", 6, 4);
  const Contents before = fill(src.view_host());
  src.modify_host();
  const Kokkos::DynRankView<int, Left> middle("middle", 4, 6);
  convert_copy(middle, src);
  transpose_copy(dst, middle);
  dst.sync_host();
  EXPECT_TRUE(holds(dst.view_host(), before.permuted({1, 0})));
  EXPECT_TRUE(refuses([&] { convert_copy(Kokkos::DynRankView<int, Left>("d", 4, 6, 1), middle); },
                      {"wrong extents"}));
}

TEST(Copies, APlanServesViewsLikeItsOwn) {
  using Grid = Kokkos::View<double**, Right>;
  auto made = make_copy_plan(Grid("dst", 90, 70), Grid("src", 70, 90), {1, 0});
  auto plan = std::move(made);
  EXPECT_FALSE(plan.describe().empty());
  for (const std::uint64_t seed : {1, 2}) {
    const Grid src("src", 70, 90);
    const Grid dst("dst", 90, 70);
    const Contents before = fill(src, seed);
    plan.run(dst, src);
    EXPECT_TRUE(holds(dst, before.permuted({1, 0})));
    EXPECT_TRUE(refuses([&] { plan.run(src, dst); }, {"layout::CopyPlan::run", "90 x 70"}));
    EXPECT_TRUE(refuses([&] { plan.run(Grid(src.data(), 90, 70), src); }, {"overlaps"}));
    EXPECT_TRUE(holds(src, before));
  }
}

struct Sum {
  KOKKOS_FUNCTION double operator()(double old, double from) const { return old + from; }
};

TEST(Copies, BadInputChangesNothing) {
  const Kokkos::View<double**, Right> a("a", 6, 6);
  const Kokkos::View<double**, Right> b("b", 6, 4);
  const Contents before[] = {fill(a, 1), fill(b, 2)};
  const auto columns = [&](int first) {
    return Kokkos::subview(a, Kokkos::ALL, range(first, first + 4));
  };
  EXPECT_TRUE(refuses([&] { transpose_copy(b, columns(0)); },
                      {"layout::transpose_copy", "\"b\" (6 x 4)", "\"a\"", "extents (4 x 6)"}));
  EXPECT_TRUE(refuses([&] { permute_copy(b, columns(0), {1, 1}); }, {"repeated"}));
  EXPECT_TRUE(refuses([&] { transpose_copy(a, a); }, {"overlaps its source", "in-place"}));
  // x = x + x^T has no form in place, so the advice ends without naming one.
  try {
    transform_copy(a, a, {1, 0}, Sum());
    ADD_FAILURE() << "the overlap was not refused";
  } catch (const Error& error) {
    const std::string message = error.what();
    EXPECT_EQ(message.substr(message.rfind(". ")),
              ". Copy the source to a View of its own first, and read from that.");
  }
  EXPECT_TRUE(refuses([&] { convert_copy(columns(0), columns(2)); }, {"overlaps its source"}));
  const Kokkos::View<double**, Stride> folded(a.data(), Stride(6, 3, 4, 1));
  EXPECT_TRUE(refuses([&] { convert_copy(folded, b); }, {"make its elements overlap"}));
  const Kokkos::View<double**, Right> null(static_cast<double*>(nullptr), 6, 4);
  EXPECT_TRUE(refuses([&] { convert_copy(b, null); }, {"has no memory"}));
  EXPECT_TRUE(holds(a, before[0]) && holds(b, before[1]));
}

}  // namespace
}  // namespace layout::test
