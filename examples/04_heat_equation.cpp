// The heat equation on the unit square, zero on its edges, by implicit sweeps in alternating
// directions. A sweep wants the lines across its direction contiguous, so the layout is swapped
// between the two: once in place, and once through a second array with Kokkos::deep_copy.

#include <layout/layout.hpp>

#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_nrm2.hpp>
#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <vector>

using Grid = Kokkos::View<double**, Kokkos::LayoutRight>;
constexpr int nx = 1500, ny = 1000, steps = 5;
constexpr double dt = 2e-4, pi = 3.141592653589793;

/// One backward Euler step along the first axis: the Thomas algorithm, on all lines at once.
void sweep(const Grid& u) {
  const int n = u.extent_int(0);
  const double r = dt * (n + 1) * (n + 1);
  const auto line = [&](int i) { return Kokkos::subview(u, i, Kokkos::ALL); };
  std::vector<double> pivot(n, 1 + 2 * r);
  KokkosBlas::axpby(0.0, line(1), 1 / pivot[0], line(0));
  for (int i = 1; i < n; ++i) {
    pivot[i] -= r * r / pivot[i - 1];
    KokkosBlas::axpby(r / pivot[i], line(i - 1), 1 / pivot[i], line(i));
  }
  for (int i = n - 2; i >= 0; --i) KokkosBlas::axpby(r / pivot[i], line(i + 1), 1.0, line(i));
}

void solve_in_place(Grid& u) {
  for (int step = 0; step < steps; ++step) {
    sweep(u);
    const auto by_columns = layout::scoped_convert<Kokkos::LayoutLeft>(u);
    sweep(layout::transposed(by_columns.view()));
  }
}

void solve_with_a_copy(Grid& u) {
  const Kokkos::View<double**, Kokkos::LayoutLeft> by_columns("copy", nx, ny);
  for (int step = 0; step < steps; ++step) {
    sweep(u);
    Kokkos::deep_copy(by_columns, u);
    sweep(layout::transposed(by_columns));
    Kokkos::deep_copy(u, by_columns);
  }
}

/// Adds `factor` times the analytic solution at time t.
void add_solution(const Grid& u, double t, double factor) {
  const double amplitude = factor * std::exp(-5 * pi * pi * t);
  Kokkos::parallel_for(
      nx * ny, KOKKOS_LAMBDA(int k) {
        const int i = k / ny, j = k % ny;
        u(i, j) += amplitude * sin(pi * (i + 1) / (nx + 1)) * sin(2 * pi * (j + 1) / (ny + 1));
      });
}

// Kokkos Tools hears of every View, and of layout's workspace.
std::uint64_t held_bytes = 0, peak_bytes = 0;

void watch_memory() {
  using Space = Kokkos_Profiling_SpaceHandle;
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Space, const char*, const void*, std::uint64_t bytes) {
        peak_bytes = std::max(peak_bytes, held_bytes += bytes);
      });
  Kokkos::Tools::Experimental::set_deallocate_data_callback(
      [](Space, const char*, const void*, std::uint64_t bytes) {
        held_bytes -= std::min(held_bytes, bytes);
      });
}

bool report(const char* name, void (*solve)(Grid&)) {
  held_bytes = peak_bytes = 0;
  Grid u("temperature", nx, ny);
  add_solution(u, 0, 1);
  Kokkos::fence();
  const Kokkos::Timer timer;
  solve(u);
  Kokkos::fence();
  const double seconds = timer.seconds();

  const double norm = KokkosBlas::nrm2(layout::reshape(u, -1));
  add_solution(u, steps * dt, -1);
  const double error = KokkosBlas::nrm2(layout::reshape(u, -1)) / norm;
  std::printf("%-9s %7.3f s, peak %5.1f MB, relative error %.1e\n", name, seconds,
              static_cast<double>(peak_bytes) / 1e6, error);
  return error < 3e-4;  // The time step alone accounts for 1.6e-4.
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  watch_memory();
  const bool in_place = report("in place", solve_in_place);
  const bool copied = report("deep_copy", solve_with_a_copy);
  return in_place && copied ? 0 : 1;
}
