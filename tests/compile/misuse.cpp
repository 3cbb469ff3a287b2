// Code that must not compile, or must draw a warning. See expect_errors.py for the marks.
// clang-format off

#include <layout/layout.hpp>

#include <array>
#include <string>
#include <utility>
#include <vector>

using Left = Kokkos::LayoutLeft;
using Right = Kokkos::LayoutRight;
using Grid = Kokkos::View<double**, Right>;

struct KnowsItsAddress {
  KnowsItsAddress() = default;
  KnowsItsAddress(const KnowsItsAddress& /*other*/) {}
  const void* self = this;
};

void wrong_elements(Kokkos::View<const double**>& constant, Kokkos::View<std::string**>& owning,
                    Kokkos::View<KnowsItsAddress**>& pinned, Kokkos::View<const int**>& planned) {
  layout::transpose_inplace(constant);  // error: const elements cannot be rearranged
  layout::transpose_inplace(owning);  // error: must not own resources
  layout::swap_axes_inplace(pinned, 0, 1);  // error: specialise layout::movable_as_bytes
  (void)layout::make_plan(planned, {1, 0});  // error: const elements cannot be rearranged
}

// Elements with storage of their own, as Sacado's have.
#if defined(LAYOUT_DETAIL_LEGACY_VIEW) && KOKKOS_VERSION < 40400
using Custom = Kokkos::Array<double, 2>;
#elif defined(LAYOUT_DETAIL_LEGACY_VIEW)
struct Custom {};
template <class... Properties>
struct Kokkos::ViewTraits<Custom**, Properties...> : ViewTraits<int**, Properties...> { using specialize = Custom; };
template <class Traits>
class Kokkos::Impl::ViewMapping<Traits, Custom> : public ViewMapping<ViewTraits<int**>, void> {};
#else
struct Custom { double value; };
template <class Layout, class Device, class Traits>
constexpr auto customize_view_arguments(Kokkos::Impl::ViewArguments<Custom, Layout, Device, Traits>) {
  struct Accessor : Kokkos::Impl::CheckedReferenceCountedAccessor<Custom, typename Device::memory_space> {};
  return Kokkos::Impl::ViewCustomArguments<std::size_t, Accessor>{};
}
#endif

void own_storage(Kokkos::View<Custom**>& custom) {
  (void)layout::make_plan(custom, {1, 0});  // error: have storage of their own
}

void wrong_arguments(Grid& a, Kokkos::View<double**, Kokkos::LayoutStride>& strided, double* raw) {
  layout::permute_inplace(a, {1});  // error: one entry for each axis
  layout::permute_inplace(a, std::array<int, 3>{1, 0, 2});  // error: one entry for each axis
  (void)layout::convert_inplace<Kokkos::LayoutStride>(a);  // error: converts to LayoutLeft or
  (void)layout::reshape(strided, 6);  // error: before it is reshaped
  (void)layout::reshape(a, 1.5);  // error: extents are integers
  layout::transpose_inplace(raw);  // error: make a layout::Plan from a RawShape
  layout::scoped_convert<Left>(a).view();  // error: deleted
}

void near_misses(Grid& a, Grid& b, Kokkos::View<double*>& line, Kokkos::View<const double**>& constant,
                 Kokkos::View<std::array<int, 2>**>& pairs, std::vector<double>& reals) {
  layout::transpose_inplace(a, b);  // error: write transpose_copy(dst, src)
  layout::permute_inplace(a, b, {1, 0});  // error: write permute_copy(dst, src, axes)
  layout::permute_inplace(line, reals);  // error: axes are integers
  layout::swap_axes_inplace(a, {0, 1});  // error: one View and two integers
  layout::convert_inplace<Left>(a, b);  // error: write convert_copy(dst, src)
  layout::convert_inplace(line);  // error: write convert_inplace<Kokkos::LayoutLeft>
  layout::scoped_convert(a);  // error: write scoped_convert<Kokkos::LayoutLeft>
  layout::make_plan(a);  // error: write make_plan([space,] view, axes
  layout::transposed(reals);  // error: write transposed(view)
  layout::permute_copy(a, b);  // error: permute_copy([space,] dst, src, axes
  layout::make_copy_plan(a, b);  // error: write make_copy_plan([space,] dst, src, axes
  layout::convert_copy(constant, a);  // error: cannot have const elements
  layout::convert_copy(a, pairs);  // error: can be assigned or converted
  layout::transform_copy(a, b);  // error: write transform_copy([space,] dst, src
  layout::transform_copy(a, b, [] { return 1; });  // error: calls op(from) or op(old, from)
  layout::transform_copy(a, b, [](double) {});  // error: must return the new element
  layout::convert_copy(a, line);  // error: must have the same rank
}

void ignored_results(Grid& a, const Grid& constant, Kokkos::View<double*[3]>& records,
                     Kokkos::View<double[3][3]>& square, layout::Plan<>& plan) {
  const Kokkos::DefaultExecutionSpace space;
  layout::transpose_inplace(constant);  // error: nodiscard
  layout::transpose_inplace(space, std::move(a));  // error: nodiscard
  layout::transpose_inplace(records);  // error: nodiscard
  layout::permute_inplace(records, {1, 0});  // error: nodiscard
  layout::permute_inplace(space, constant, {1, 0});  // error: nodiscard
  layout::swap_axes_inplace(Grid(a), 0, 1);  // error: nodiscard
  layout::swap_axes_inplace(space, records, 0, 1);  // error: nodiscard
  layout::convert_inplace<Left>(a);  // error: nodiscard
  layout::convert_inplace<Left>(space, a);  // error: nodiscard
  layout::convert_inplace(a, Kokkos::LayoutStride(1, 1, 1, 1));  // error: nodiscard
  layout::scoped_convert<Left>(a);  // error: nodiscard
  layout::transposed(a);  // error: nodiscard
  plan.run(constant);  // error: nodiscard

  layout::transpose_inplace(a);
  layout::transpose_inplace(space, square);
  layout::permute_inplace(square, {1, 0});
  layout::swap_axes_inplace(space, a, 0, 1);
  layout::convert_inplace<Right>(a);
  plan.run(a);
}
