// convert_copy beside Kokkos::deep_copy itself.

#include "support.hpp"

#include <Kokkos_DynamicView.hpp>
#if KOKKOS_VERSION < 40000
#include <impl/Kokkos_ViewLayoutTiled.hpp>
#endif

#include <complex>
#include <string>

namespace layout::test {

/// Spells out its copying, as SIMD packs do.
template <int Id>
struct Pack {
  Pack() = default;
  KOKKOS_FUNCTION Pack(double value) : lanes{value, -value} {}
  KOKKOS_FUNCTION Pack(const Pack& other) : lanes{other.lanes[0], other.lanes[1]} {}
  Pack& operator=(const Pack&) = default;
  double lanes[2];
};
using Vouched = Pack<1>;

struct Cell {
  int value;
};

#ifndef LAYOUT_DETAIL_LEGACY_VIEW
/// Gives Views of cells storage of their own, as Sacado does: here, the cells lie in reverse order.
template <class Element, class Memory>
struct ReversedCells : Kokkos::Impl::CheckedReferenceCountedAccessor<Element, Memory> {
  using offset_policy = ReversedCells;
  ReversedCells() = default;
  template <class Other, class OtherMemory>
  KOKKOS_FUNCTION ReversedCells(const ReversedCells<Other, OtherMemory>& /*other*/) {}

  template <class Handle>
  KOKKOS_FUNCTION Element& access(const Handle& cells, std::size_t k) const {
    return cells.get()[47 - k];
  }
};

template <class Layout, class Device, class Traits>
constexpr auto customize_view_arguments(Kokkos::Impl::ViewArguments<Cell, Layout, Device, Traits>) {
  using Accessor = ReversedCells<Cell, typename Device::memory_space>;
  return Kokkos::Impl::ViewCustomArguments<std::size_t, Accessor>{};
}

template <class Layout, class Device, class Traits>
constexpr auto customize_view_arguments(
    Kokkos::Impl::ViewArguments<const Cell, Layout, Device, Traits>) {
  using Accessor = ReversedCells<const Cell, typename Device::memory_space>;
  return Kokkos::Impl::ViewCustomArguments<std::size_t, Accessor>{};
}
#endif

}  // namespace layout::test

template <>
struct layout::movable_as_bytes<layout::test::Vouched> : std::true_type {};

namespace layout::test {
namespace {

using Kokkos::HostSpace;

/// Numbers that every type holds exactly, in all of a contiguous View.
template <class View>
View numbered(const View& view) {
  using Value = typename View::value_type;
  std::vector<Value> values;
  for (std::size_t k = 0; k < view.span(); ++k) {
    const auto number = static_cast<float>(k * 7 % 251) / 2;
    if constexpr (detail::is_complex<Value>) {
      values.emplace_back(number, 3 - number);
    } else {
      values.push_back(static_cast<Value>(number));
    }
  }
  write_bytes(view, values.data());
  return view;
}

/// Also checks the gaps. `part` takes the destination out of a View like `parent`.
template <class Parent, class Part, class Src>
testing::AssertionResult agrees(const Parent& parent, const Part& part, const Src& src) {
  fill(parent);
  Kokkos::deep_copy(part(parent), src);
  const Contents expected = contents_of(parent);
  fill(parent);
  convert_copy(part(parent), src);
  return holds(parent, expected);
}

template <class Dst, class Src>
testing::AssertionResult agrees(const Dst& dst, const Src& src) {
  return agrees(
      dst, [](const Dst& all) { return all; }, src);
}

template <class To, class From, class Memory = Space::memory_space>
void expect_elements_agree() {
  // In plain loops, in cache, and with too few columns for a register.
  for (const auto& [rows, cols] : {std::pair(5, 7), {131, 77}, {1001, 3}}) {
    EXPECT_TRUE(agrees(Kokkos::View<To**, Right, Memory>("dst", rows, cols),
                       numbered(Kokkos::View<From**, Left, Memory>("src", rows, cols))));
  }
}

TEST(LikeDeepCopy, ComplexAndHalfElementsConvert) {
  using Kokkos::complex;
  expect_elements_agree<complex<double>, complex<float>>();
  expect_elements_agree<complex<float>, complex<double>>();
  expect_elements_agree<complex<double>, float>();
  expect_elements_agree<complex<double>, std::complex<double>, HostSpace>();
  expect_elements_agree<std::complex<double>, std::complex<float>, HostSpace>();
  expect_elements_agree<Kokkos::Experimental::half_t, float>();
#if KOKKOS_VERSION >= 40700  // Before, deep_copy did not cast.
  expect_elements_agree<double, Kokkos::Experimental::half_t>();
#endif
}

TEST(LikeDeepCopy, PacksAreAssignedOrVouchedFor) {
  expect_elements_agree<Pack<0>, Pack<0>>();
  expect_elements_agree<Pack<0>, double>();
  Kokkos::View<Vouched**> packs("packs", 40, 31);
  const Contents before = fill(packs);
  transpose_inplace(packs);
  EXPECT_TRUE(holds(packs, before.permuted({1, 0})));
}

TEST(LikeDeepCopy, TraitsAndSubviews) {
  using Kokkos::ALL;
  const Kokkos::View<double***, Right> grid("grid", 21, 22, 23);
  const Kokkos::View<double**, Left> plane =
      numbered(Kokkos::View<double**, Left>("plane", 21, 22));
  const Kokkos::View<const double**, Left, Kokkos::MemoryTraits<Kokkos::RandomAccess>> read = plane;
  EXPECT_TRUE(agrees(
      grid, [](const auto& all) { return Kokkos::subview(all, ALL, ALL, 4); }, read));
  using Atomic = Kokkos::View<double**, Left, Kokkos::MemoryTraits<Kokkos::Atomic>>;
  EXPECT_TRUE(agrees(Atomic("atomic", 21, 22), plane));
}

TEST(LikeDeepCopy, EqualLayoutsOfAnySizeInEitherMemory) {
  for (const int rows : {0, 1, 100, 30'001}) {
    const Kokkos::View<double* [3], Right> src("src", rows);
    fill(src, 2);
    EXPECT_TRUE(agrees(Kokkos::View<double**, Right>("device", rows, 3), src));
    EXPECT_TRUE(agrees(Kokkos::View<double**, Right, HostSpace>("host", rows, 3), src));
  }
}

TEST(LikeDeepCopy, AMirrorMayBeTheViewItself) {
  const Kokkos::View<float**> view("view", 30, 41);
  const Contents before = fill(view);
  const auto mirror = Kokkos::create_mirror_view(view);
  convert_copy(mirror, view);
  EXPECT_TRUE(holds(mirror, before));
  const auto part = Kokkos::subview(view, range(1, 9), range(2, 7));
  convert_copy(part, part);
  transpose_copy(transposed(view), view);
  EXPECT_TRUE(holds(view, before));

  const Kokkos::View<float**> shifted(view.data() + 1, 29, 41);
  EXPECT_TRUE(refuses([&] { convert_copy(shifted, Kokkos::View<float**>(view.data(), 29, 41)); },
                      {"overlaps"}));
  const Kokkos::View<int**> punned(reinterpret_cast<int*>(view.data()), 30, 41);
  EXPECT_TRUE(refuses([&] { convert_copy(punned, view); }, {"overlaps"}));
}

#if KOKKOS_VERSION < 40000 || !defined(LAYOUT_DETAIL_LEGACY_VIEW)
#if KOKKOS_VERSION < 40000
using Unusual =
    Kokkos::Experimental::LayoutTiled<Kokkos::Iterate::Left, Kokkos::Iterate::Right, 4, 2>;
#else
using Unusual = Left;
#endif

TEST(LikeDeepCopy, ViewsThatOnlyKokkosUnderstands) {
  const Kokkos::View<Cell**, Unusual, HostSpace> src("src", 8, 6);
  const Kokkos::View<Cell**, Right, HostSpace> dst("dst", 8, 6);
  static_assert(!detail::is_plain<std::remove_const_t<decltype(src)>>);
  for (int k = 0; k < 48; ++k) src(k / 6, k % 6).value = k;
  convert_copy(dst, src);
  for (int k = 0; k < 48; ++k) EXPECT_EQ(dst(k / 6, k % 6).value, k);
}
#endif

TEST(LikeDeepCopy, FillsAndScalars) {
  const Kokkos::View<double**, Right> ours("ours", 5, 6), theirs("theirs", 5, 6);
  const auto both = [&](const auto& part, const auto& value) {
    Kokkos::deep_copy(part(theirs), value);
    convert_copy(part(ours), value);
    return holds(ours, contents_of(theirs));
  };
  EXPECT_TRUE(both([](const auto& all) { return all; }, 3));
  EXPECT_TRUE(both([](const auto& all) { return Kokkos::subview(all, Kokkos::ALL, 2); }, 0.5F));
  // Kokkos 4.7.00 gives a DynRankView wrong strides if it is made from the matrix itself.
  using Dynamic = Kokkos::DynRankView<double, Right>;
  EXPECT_TRUE(both([](const auto& all) { return Dynamic(all.data(), 5, 6); }, -1.0));

  const Kokkos::View<Kokkos::complex<float>> point("point");
  Kokkos::complex<float> value;
  convert_copy(point, {1.0F, 2.0F});
  convert_copy(value, point);
  EXPECT_EQ(value, Kokkos::complex<float>(1, 2));
  const Space space;
  convert_copy(space, point, 7.0F);
  convert_copy(space, value, point);
  space.fence();
  EXPECT_EQ(value, Kokkos::complex<float>(7, 0));
}

TEST(LikeDeepCopy, DynamicViews) {
  using Host = Kokkos::DefaultHostExecutionSpace;
  Kokkos::Experimental::DynamicView<int*, Host> chunked("chunked", 16, 200);
  chunked.resize_serial(128);
  const Kokkos::View<int*, Host> src("src", 128), dst("dst", 128);
  const Contents expected = fill(src);
  convert_copy(chunked, src);
  convert_copy(dst, chunked);
  EXPECT_TRUE(holds(dst, expected));
}

TEST(LikeDeepCopy, TwoUnallocatedViewsAreNoError) {
  EXPECT_NO_THROW(convert_copy(Kokkos::View<int[3]>(), Kokkos::View<int[3]>()));
  EXPECT_NO_THROW(
      convert_copy(Kokkos::View<int[3][2], Left>(), Kokkos::View<float[3][2], Right>()));
  EXPECT_NO_THROW(convert_copy(Space(), Kokkos::View<int>(), Kokkos::View<const int>()));
  EXPECT_TRUE(refuses([] { convert_copy(Kokkos::View<int[3]>(), Kokkos::View<int*>()); },
                      {"wrong extents"}));
}

/// The labels and the bytes of each copy that a tool hears of.
std::string tool_hears(const std::function<void()>& call) {
  namespace tools = Kokkos::Tools::Experimental;
  static std::string heard;
  heard.clear();
  const auto saved = tools::get_callbacks();
  tools::set_begin_deep_copy_callback([](Kokkos_Profiling_SpaceHandle, const char* to, const void*,
                                         Kokkos_Profiling_SpaceHandle, const char* from,
                                         const void*, std::uint64_t bytes) {
    heard.append(to).append(" from ").append(from).append(" ").append(std::to_string(bytes));
  });
  tools::set_end_deep_copy_callback([] { heard += ';'; });
  call();
  tools::set_callbacks(saved);
  return heard;
}

TEST(LikeDeepCopy, ToolsHearOfEachCopyOnce) {
  const Kokkos::View<double**, Right> src("src", 5, 6), right("right", 5, 6);
  const Kokkos::View<double**, Left> left("left", 5, 6);
  EXPECT_EQ(tool_hears([&] { convert_copy(right, src); }), "right from src 240;");
  EXPECT_EQ(tool_hears([&] { convert_copy(left, src); }),
            tool_hears([&] { Kokkos::deep_copy(left, src); }));
  EXPECT_EQ(tool_hears([&] { permute_copy(Space(), left, src, {0, 1}); }), "left from src 240;");
}

TEST(Copies, ANegativeStrideIsNamed) {
  const Kokkos::View<double**, Right> a("a", 4, 6);
  Kokkos::View<double**, Stride> flipped(a.data() + 18,
                                         Stride(4, static_cast<std::size_t>(-6), 6, 1));
  const Kokkos::View<double**, Right> b("b", 4, 6);
  EXPECT_TRUE(
      refuses([&] { convert_copy(b, flipped); }, {"strides -6, 1", "negative stride on axis 0"}));
  EXPECT_TRUE(refuses([&] { transpose_inplace(flipped); }, {"negative stride"}));
}

}  // namespace
}  // namespace layout::test
