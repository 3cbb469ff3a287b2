#pragma once

#include "fft/fftw.hpp"

namespace apps::fft {

/// The two passes of row FFTs on the host, by FFTW.
class HostRows {
 public:
  HostRows(const Split& split, Direction direction, const Workers& workers)
      : split_(split),
        scale_(scale_of(direction, split.n1 * split.n2)),
        twiddles_(split.n1 * split.n2, direction),
        first_(split.n2, split.n1, direction, workers),
        second_(split.n1, split.n2, direction, workers) {}

  /// Steps 2 and 3, on n2 rows of n1 points.
  void transform_and_twiddle(Complex* data, Progress& progress) const {
    first_.run_twiddled(data, 0, split_.n2, twiddles_, progress);
  }

  /// Step 5, on n1 rows of n2 points.
  void transform_and_scale(Complex* data, Progress& progress) const {
    second_.run_scaled(data, split_.n1, scale_, progress);
  }

 private:
  Split split_;
  double scale_;
  Twiddles twiddles_;
  RowFfts first_, second_;
};

}  // namespace apps::fft
