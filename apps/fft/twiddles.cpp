#include "fft/twiddles.hpp"

#include <algorithm>
#include <cmath>

namespace apps::fft {
namespace {

// In extended precision, so that a table entry carries one rounding only.
Complex root_of_unity(Index power, Index size, Direction direction) {
  constexpr long double two_pi = 6.283185307179586476925286766559005768L;
  const Index nearest = 2 * power > size ? power - size : power;
  const long double angle = (direction == Direction::forward ? -two_pi : two_pi) *
                            static_cast<long double>(nearest) / static_cast<long double>(size);
  return {static_cast<double>(std::cos(angle)), static_cast<double>(std::sin(angle))};
}

}  // namespace

Split split(Index size) {
  auto n1 = static_cast<Index>(std::sqrt(static_cast<long double>(size)));
  while (size % n1 != 0) --n1;
  return {n1, size / n1};
}

Twiddles::Twiddles(Index size, Direction direction) {
  while ((Index{1} << 2 * shift_) < size) ++shift_;
  const Index stride = Index{1} << shift_;
  fine_.reserve(static_cast<std::size_t>(stride));
  coarse_.reserve(static_cast<std::size_t>(size / stride + 1));
  for (Index power = 0; power < stride; ++power) {
    fine_.push_back(root_of_unity(power, size, direction));
  }
  for (Index power = 0; power < size; power += stride) {
    coarse_.push_back(root_of_unity(power, size, direction));
  }
}

// root^(row * (first + k)) = root^(row * first) * root^(row * k). The second factor is the same for
// every block, which turns scattered table look-ups into a loop that vectorises.
void Twiddles::multiply_row(Index row, const Complex* in, Complex* out, Index length) const {
  constexpr Index block = 64;
  double step_re[block];
  double step_im[block];
  for (Index k = 0; k < std::min(block, length); ++k) {
    const Complex step = (*this)(row * k);
    step_re[k] = step.real();
    step_im[k] = step.imag();
  }
  for (Index first = 0; first < length; first += block) {
    const Complex base = (*this)(row * first);
    const auto* from = reinterpret_cast<const double*>(in + first);
    auto* to = reinterpret_cast<double*>(out + first);
    const Index count = std::min(block, length - first);
    for (Index k = 0; k < count; ++k) {
      const double factor_re = base.real() * step_re[k] - base.imag() * step_im[k];
      const double factor_im = base.real() * step_im[k] + base.imag() * step_re[k];
      const double re = from[2 * k];
      const double im = from[2 * k + 1];
      to[2 * k] = re * factor_re - im * factor_im;
      to[2 * k + 1] = re * factor_im + im * factor_re;
    }
  }
}

}  // namespace apps::fft
