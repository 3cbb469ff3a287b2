#include <layout/transpose/host/passes/vectors/digits.hpp>

#include <utility>

namespace layout::detail::host {

Digits::Digits(Axes axes) {
  axes = merged(std::move(axes));
  if (axes.size() == 1) return;
  digits_.reserve(axes.size());
  for (const Axis& axis : axes) digits_.push_back({Divisor<Index>(axis.extent), axis.to});
}

Index Digits::permuted(Index slot) const {
  if (empty()) return slot;
  Index result = 0;
  for (const Digit& digit : digits_) {
    const Index rest = slot / digit.base;
    result += (slot - rest * digit.base.value()) * digit.weight;
    slot = rest;
  }
  return result;
}

Digits Digits::reversed() const {
  Axes axes;
  Index place = 1;
  for (const Digit& digit : digits_) {
    axes.push_back({digit.base.value(), digit.weight, place});
    place *= digit.base.value();
  }
  return Digits(std::move(axes));
}

}  // namespace layout::detail::host
