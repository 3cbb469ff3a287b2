#pragma once

#include "fft/report.hpp"

namespace apps::fft {

/// Turns the signal, as n1 x n2, into its transform, as n2 x n1, and times each step.
///
/// `transpose(rows, cols)` transposes the whole matrix. The two passes over the rows take a
/// Progress, which counts up to the `points` that this process holds.
template <class Transpose, class Twiddled, class Scaled>
void six_steps(const Split& shape, Index points, const Transpose& transpose,
               const Twiddled& twiddled_ffts, const Scaled& scaled_ffts, Report& report) {
  if (shape.n1 == 1) {
    report.step("one FFT", 0, scaled_ffts);
    return;
  }
  const auto there = [&](Progress& /*untold*/) { transpose(shape.n1, shape.n2); };
  const auto back = [&](Progress& /*untold*/) { transpose(shape.n2, shape.n1); };
  report.step("1   transpose", 0, there);
  report.step("2+3 row FFTs and twiddles", points, twiddled_ffts);
  report.step("4   transpose", 0, back);
  report.step("5   row FFTs", points, scaled_ffts);
  report.step("6   transpose", 0, there);
}

}  // namespace apps::fft
