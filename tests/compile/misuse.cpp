// Code that must not compile, or must draw a warning. See expect_errors.py for the marks.
// clang-format off

#include <layout/layout.hpp>

#include <array>
#include <string>
#include <utility>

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
  layout::swap_axes_inplace(pinned, 0, 1);  // error: define its own copying
  (void)layout::make_plan(planned, {1, 0});  // error: const elements cannot be rearranged
}

void wrong_arguments(Grid& a, Kokkos::View<double**, Kokkos::LayoutStride>& strided, double* raw) {
  layout::permute_inplace(a, {1});  // error: one entry for each axis
  layout::permute_inplace(a, std::array<int, 3>{1, 0, 2});  // error: one entry for each axis
  (void)layout::convert_inplace<Kokkos::LayoutStride>(a);  // error: converts to LayoutLeft or
  (void)layout::reshape(strided, 6);  // error: before it is reshaped
  (void)layout::reshape(a, 1.5);  // error: extents are integers
  layout::transpose_inplace(raw);  // error: no matching function
  layout::scoped_convert<Left>(a).view();  // error: deleted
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
