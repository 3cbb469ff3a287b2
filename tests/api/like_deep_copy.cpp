// convert_copy beside Kokkos::deep_copy itself, and elements that are assigned.

#include "support.hpp"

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

/// Tells whether it was assigned from an object that had itself never been moved as bytes.
struct Rooted {
  KOKKOS_FUNCTION Rooted() {}
  KOKKOS_FUNCTION Rooted(const Rooted& other) : value(other.value) {}
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment)
  KOKKOS_FUNCTION Rooted& operator=(const Rooted& other) {
    value = other.self == &other ? other.value : -1;
    return *this;
  }
  const Rooted* self = this;
  int value = 0;
};

struct Cell {
  int value;
};

#ifndef LAYOUT_DETAIL_LEGACY_VIEW
/// Gives Views of cells storage of their own, as Sacado does.
template <class Layout, class Device, class Traits>
constexpr auto customize_view_arguments(Kokkos::Impl::ViewArguments<Cell, Layout, Device, Traits>) {
  using Accessor =
      Kokkos::Impl::CheckedReferenceCountedAccessor<Cell, typename Device::memory_space>;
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
  EXPECT_NO_THROW(convert_copy(Kokkos::View<int[3]>(), Kokkos::View<int[3]>()));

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
  static_assert(detail::is_opaque<std::remove_const_t<decltype(src)>>);
  for (int k = 0; k < 48; ++k) src(k / 6, k % 6).value = k;
  convert_copy(dst, src);
  for (int k = 0; k < 48; ++k) EXPECT_EQ(dst(k / 6, k % 6).value, k);
}
#endif

TEST(Copies, ElementsThatOwnMemoryAreAssigned) {
  constexpr std::size_t rows = 37, cols = 90;
  std::vector<std::string> words(rows * cols), copied(rows * cols, std::string(40, '?'));
  for (std::size_t k = 0; k < words.size(); ++k)
    words[k] = std::string(k % 30, 'x') + std::to_string(k);
  using Words = Kokkos::View<std::string**, Right, HostSpace, Kokkos::MemoryUnmanaged>;
  transpose_copy(Words(copied.data(), cols, rows), Words(words.data(), rows, cols));
  for (std::size_t k = 0; k < words.size(); ++k)
    ASSERT_EQ(copied[k % cols * rows + k / cols], words[k]);
}

/// Outside the test, whose body CUDA would not let hold a kernel.
int wrong_among_rooted_elements() {
  const Kokkos::View<Rooted***, Right> src("src", 9, 40, 11);
  const Kokkos::View<Rooted***, Right> dst("dst", 11, 9, 40);
  Kokkos::parallel_for(
      3960, KOKKOS_LAMBDA(int k) { src.data()[k].value = k; });
  permute_copy(dst, src, {2, 0, 1});
  int wrong = 0;
  Kokkos::parallel_reduce(
      3960,
      KOKKOS_LAMBDA(int k, int& count) {
        const Rooted& element = dst(k % 11, k / 440, k / 11 % 40);
        count += element.value != k || element.self != &element;
      },
      wrong);
  return wrong;
}

TEST(Copies, ElementsThatKnowTheirAddressAreNeverMovedAsBytes) {
  EXPECT_EQ(wrong_among_rooted_elements(), 0);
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
