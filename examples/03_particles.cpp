// Particles arrive as an array of structures, and are pushed as a structure of arrays.

#include <layout/layout.hpp>

#include <Kokkos_Core.hpp>

#include <cstdio>

enum Field { x, y, z, vx, vy, vz, mass, fields };
constexpr int particles = 1000000;

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);

  Kokkos::View<double* [fields], Kokkos::LayoutRight> records("particles", particles);
  Kokkos::parallel_for(
      particles, KOKKOS_LAMBDA(int p) {
        for (int field = 0; field < fields; ++field) records(p, field) = p * fields + field;
      });

  // The indices stay (particle, field), but now each field is contiguous. `records` is emptied.
  const auto arrays = layout::convert_inplace<Kokkos::LayoutLeft>(records);

  Kokkos::parallel_for(
      particles, KOKKOS_LAMBDA(int p) { arrays(p, x) += 0.5 * arrays(p, vx); });

  int wrong = 0;
  Kokkos::parallel_reduce(
      particles,
      KOKKOS_LAMBDA(int p, int& count) {
        const int first = p * fields;
        count += arrays(p, x) != first + 0.5 * (first + vx);
        for (int field = y; field < fields; ++field) count += arrays(p, field) != first + field;
      },
      wrong);
  std::printf("%d particles, stride %zu between neighbours; %d wrong\n", particles,
              arrays.stride(0), wrong);
  return wrong == 0 ? 0 : 1;
}
