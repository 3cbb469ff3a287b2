#pragma once

#include <layout/transpose/base/divisor.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <vector>

namespace layout::detail::host {

/// A permutation of the mixed-radix digits of an index, from the weights `from` to the weights
/// `to`. The axes {3, 1, 2} and {2, 3, 1} take 3 * i + j to i + 2 * j, which transposes 2 x 3.
class Digits {
 public:
  explicit Digits(Axes axes);

  /// Whether the digits keep their order.
  bool empty() const { return digits_.empty(); }
  Index permuted(Index slot) const;
  Digits reversed() const;

 private:
  struct Digit {
    Divisor<Index> base;
    Index weight;
  };
  std::vector<Digit> digits_;  ///< From the least significant up.
};

}  // namespace layout::detail::host
