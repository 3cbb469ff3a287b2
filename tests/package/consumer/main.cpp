// Uses every public call once. `./run lint` also compiles this with the strict warnings, which
// thereby reach the templates in the library's headers.

#include <layout/layout.hpp>

#include <Kokkos_DualView.hpp>
#include <Kokkos_DynRankView.hpp>
#include <Kokkos_OffsetView.hpp>

#include <cstdio>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  constexpr int rows = 700, cols = 900;
  Kokkos::View<int**, Kokkos::LayoutRight> a("a", rows, cols);
  const auto flat = layout::reshape(a, -1);
  Kokkos::parallel_for(
      rows * cols, KOKKOS_LAMBDA(int k) { flat(k) = k; });

  layout::transpose_inplace(a);
  layout::permute_inplace(a, {1, 0}, {layout::Algorithm::c2r});
  layout::swap_axes_inplace(Kokkos::DefaultExecutionSpace(), a, 0, -1, {layout::Algorithm::r2c});
  auto plan = layout::make_plan(a, {1, 0});
  plan.run(a);
  const auto left = layout::convert_inplace<Kokkos::LayoutLeft>(a);
  const auto right = layout::scoped_convert<Kokkos::LayoutRight>(left);
  const auto result = layout::transposed(right.view());

  int wrong = 0;
  Kokkos::parallel_reduce(
      rows * cols, KOKKOS_LAMBDA(int k, int& count) { count += result(k % cols, k / cols) != k; },
      wrong);

  Kokkos::DynRankView<int> dynamic("dynamic", 2, 3);
  Kokkos::DualView<int* [3]> dual("dual", 2);
  wrong += layout::transpose_inplace(dynamic).extent(0) != 3;
  wrong += layout::transpose_inplace(dual).extent(0) != 3;

  const Kokkos::View<double**, Kokkos::LayoutLeft> wide("wide", rows, cols);
  Kokkos::View<int**, Kokkos::LayoutRight> back("back", cols, rows);
  layout::convert_copy(wide, right.view());
  layout::transpose_copy(back, wide);
  layout::permute_copy(wide, back, {1, 0});
  layout::transform_copy(
      wide, wide, KOKKOS_LAMBDA(double x) { return x; });
  layout::make_copy_plan(back, wide, {1, 0}).run(back, wide);
  const auto strided = layout::convert_inplace(back, Kokkos::LayoutStride(cols, 1, rows, cols));
  int misplaced = 0;
  Kokkos::parallel_reduce(
      rows * cols, KOKKOS_LAMBDA(int k, int& count) { count += strided.data()[k] != k; },
      misplaced);
  wrong += misplaced;

  Kokkos::Experimental::OffsetView<int**> offset(Kokkos::View<int**>("offset", 2, 3), {-1, 5});
  wrong += layout::transpose_inplace(offset).begin(0) != 5;

  std::printf("layout %d.%d.%d, %s, C++ %ld: %d wrong\n%s", LAYOUT_VERSION_MAJOR,
              LAYOUT_VERSION_MINOR, LAYOUT_VERSION_PATCH, Kokkos::DefaultExecutionSpace::name(),
              __cplusplus, wrong, plan.describe().c_str());
  return wrong == 0 ? 0 : 1;
}
