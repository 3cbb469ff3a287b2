#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace apps::fft {

using Index = std::int64_t;
using Complex = std::complex<double>;

inline constexpr Index point_bytes = sizeof(Complex);

/// The product without the special cases for infinities that keep operator* from vectorising.
inline Complex times(const Complex& a, const Complex& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// NumPy's conventions: forward has exp(-2 pi i jk/N); inverse has the other sign and 1/N.
enum class Direction { forward, inverse };

/// The factor that the last pass applies to a transform of `size` points.
inline double scale_of(Direction direction, Index size) {
  return direction == Direction::inverse ? 1 / static_cast<double>(size) : 1;
}

/// The signal as a row-major matrix of n1 x n2 points. The six steps are: transpose, n2 FFTs of
/// length n1, twiddle, transpose, n1 FFTs of length n2, transpose.
struct Split {
  Index n1, n2;
};

/// The split nearest to a square, with n1 <= n2. For a prime and for 1, n1 is 1.
Split split(Index size);

/// The powers of the N-th root of unity, each the product of entries from two tables of about
/// sqrt(N) entries.
class Twiddles {
 public:
  Twiddles(Index size, Direction direction);

  /// The root to a power in [0, N).
  Complex operator()(Index power) const {
    return times(coarse_[static_cast<std::size_t>(power >> shift_)],
                 fine_[static_cast<std::size_t>(power) & (fine_.size() - 1)]);
  }

  /// out[k] = in[k] * root^(row * k) for k < length, where row * (length - 1) < N.
  /// `in` may equal `out`.
  void multiply_row(Index row, const Complex* in, Complex* out, Index length) const;

  /// root^p is coarse()[p >> shift()] * fine()[p % fine().size()].
  const std::vector<Complex>& coarse() const { return coarse_; }
  const std::vector<Complex>& fine() const { return fine_; }
  int shift() const { return shift_; }

 private:
  int shift_ = 0;
  std::vector<Complex> coarse_, fine_;
};

}  // namespace apps::fft
