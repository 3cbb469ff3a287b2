#pragma once

#include <optional>

namespace layout::detail {

/// An estimate of time, or none: for a route that does not fit, or as a search's lack of a ceiling.
/// None is dearer than any estimate, and survives arithmetic. Infinity cannot do this job, because
/// the compiler may assume under -ffast-math that there is none.
class Cost {
 public:
  constexpr Cost() = default;
  constexpr Cost(double estimate) : estimate_(estimate) {}

  constexpr explicit operator bool() const { return estimate_.has_value(); }

  friend constexpr Cost operator+(Cost a, Cost b) {
    return a && b ? *a.estimate_ + *b.estimate_ : Cost();
  }
  friend constexpr Cost operator-(Cost a, Cost b) { return a + b * -1; }
  friend constexpr Cost operator*(Cost a, double factor) {
    return a ? *a.estimate_ * factor : Cost();
  }

  friend constexpr bool operator<(Cost a, Cost b) {
    return a && (!b || *a.estimate_ < *b.estimate_);
  }
  friend constexpr bool operator>(Cost a, Cost b) { return b < a; }
  friend constexpr bool operator<=(Cost a, Cost b) { return !(b < a); }
  friend constexpr bool operator>=(Cost a, Cost b) { return !(a < b); }

 private:
  std::optional<double> estimate_;
};

}  // namespace layout::detail
