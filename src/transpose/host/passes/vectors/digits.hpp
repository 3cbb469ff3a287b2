#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/host/passes/vectors/divider.hpp>

#include <vector>

namespace layout::detail::host {

/// A permutation of the mixed-radix digits of an index, from the weights `from` to the weights
/// `to`.
class Digits {
 public:
  explicit Digits(Axes axes);

  /// Whether the digits keep their order.
  bool empty() const { return digits_.empty(); }
  Index permuted(Index slot) const;
  Digits reversed() const;

 private:
  struct Digit {
    Divider base;
    Index weight;
  };
  std::vector<Digit> digits_;  ///< From the least significant up.
};

}  // namespace layout::detail::host
