// A long FFT in one array, as short FFTs along rows with in-place transposes between them.
// The program in apps/six-step-fft is the tuned version.

#include <layout/layout.hpp>

#include <fftw3.h>

#include <cmath>
#include <cstdio>

using Host = Kokkos::DefaultHostExecutionSpace;
using Rows = Kokkos::RangePolicy<Host, Kokkos::IndexType<int>>;
using Complex = Kokkos::complex<double>;
using Matrix = Kokkos::View<Complex**, Kokkos::LayoutRight, Host>;

// exp(-2 pi i power / size)
Complex root(double power, double size) {
  const double angle = -2 * M_PI * std::fmod(power, size) / size;
  return {std::cos(angle), std::sin(angle)};
}

void fft_rows(const Matrix& x) {
  const auto row = [&](int i) { return reinterpret_cast<fftw_complex*>(&x(i, 0)); };
  fftw_plan plan = fftw_plan_dft_1d(x.extent_int(1), row(0), row(0), FFTW_FORWARD,
                                    FFTW_ESTIMATE | FFTW_UNALIGNED);
  Kokkos::parallel_for("fft_rows", Rows(0, x.extent_int(0)),
                       [&](int i) { fftw_execute_dft(plan, row(i), row(i)); });
  Kokkos::fence();
  fftw_destroy_plan(plan);
}

void twiddle(const Matrix& x) {
  Kokkos::parallel_for("twiddle", Rows(0, x.extent_int(0)), [&](int i) {
    for (int j = 0; j < x.extent_int(1); ++j)
      x(i, j) *= root(1.0 * i * j, static_cast<double>(x.size()));
  });
  Kokkos::fence();
}

void six_step_fft(Matrix& x) {   // x is n1 x n2
  layout::transpose_inplace(x);  // 1. now n2 x n1
  fft_rows(x);                   // 2. n2 FFTs of length n1
  twiddle(x);                    // 3.
  layout::transpose_inplace(x);  // 4. now n1 x n2
  fft_rows(x);                   // 5. n1 FFTs of length n2
  layout::transpose_inplace(x);  // 6. the spectrum, in order
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  constexpr int n1 = 600, n2 = 800, size = n1 * n2, tone = 123457;

  Matrix x("signal", n1, n2);
  for (int k = 0; k < size; ++k) x.data()[k] = root(-1.0 * tone * k, size);

  six_step_fft(x);

  // A pure tone becomes one spike of height `size`.
  double error = 0;
  for (int k = 0; k < size; ++k) error += Kokkos::abs(x.data()[k] - (k == tone ? size : 0.0));
  std::printf("%d points, tone at bin %d, relative error %.1e\n", size, tone, error / size);
  return error / size < 1e-11 ? 0 : 1;
}
