#pragma once
// Division by a number that is fixed for a whole kernel, as multiplications and shifts.

#include <layout/transpose/base/portable.hpp>

#include <cstdint>

namespace layout::detail {

/// The upper 64 bits of a 128-bit product, for devices that have no such type.
LAYOUT_FUNCTION std::uint64_t multiply_high_by_halves(std::uint64_t first, std::uint64_t second) {
  constexpr std::uint64_t half = UINT32_MAX;
  const std::uint64_t low = (first & half) * (second & half);
  const std::uint64_t middle = (first >> 32U) * (second & half) + (low >> 32U);
  const std::uint64_t other = (first & half) * (second >> 32U) + (middle & half);
  return (first >> 32U) * (second >> 32U) + (middle >> 32U) + (other >> 32U);
}

LAYOUT_FUNCTION std::uint64_t multiply_high(std::uint64_t first, std::uint64_t second) {
#if defined(__CUDA_ARCH__)
  return __umul64hi(first, second);
#elif defined(LAYOUT_DEVICE_PASS)
  return multiply_high_by_halves(first, second);
#else
  __extension__ using Product = unsigned __int128;
  return static_cast<std::uint64_t>(Product{first} * second >> 64U);
#endif
}

/// Stands on the right of /, at the cost of one multiplication. Exact while dividend * divisor is
/// below 2^31.
class SmallDivisor {
 public:
  SmallDivisor() = default;
  explicit SmallDivisor(std::uint32_t value) : factor_((one - 1) / value + 1) {}

  LAYOUT_FUNCTION friend std::uint32_t operator/(std::uint32_t dividend, const SmallDivisor& by) {
#ifdef __CUDA_ARCH__
    return __umulhi(2 * dividend, by.factor_);
#else
    return static_cast<std::uint32_t>(std::uint64_t{2 * dividend} * by.factor_ >> 32U);
#endif
  }

 private:
  static constexpr std::uint32_t one = 1U << 31U;
  std::uint32_t factor_ = one;
};

/// Stands on the right of / and %. Exact for every dividend from zero up and every divisor above.
///
/// For 64 bits, it multiplies by 2^(64 + bits) / divisor, rounded up, where 2^bits is the least
/// power of two that reaches the divisor. That factor has 65 bits; its leading one becomes an
/// addition.
template <class Integer>
class Divisor {
 public:
  static_assert(sizeof(Integer) == 8);

  template <class Any>
  explicit Divisor(Any value) : value_(static_cast<Integer>(value)) {
    const auto wide = static_cast<std::uint64_t>(value);
    unsigned bits = 0;
    while (bits < 64 && (std::uint64_t{1} << bits) < wide) ++bits;
#ifndef LAYOUT_DEVICE_PASS  // Divisors are made on the host.
    __extension__ using Product = unsigned __int128;
    factor_ = static_cast<std::uint64_t>((((Product{1} << bits) - wide) << 64U) / wide) + 1;
#endif
    first_shift_ = lesser(bits, 1U);
    second_shift_ = bits - first_shift_;
  }

  LAYOUT_FUNCTION Integer value() const {
    return value_;
  }

  LAYOUT_FUNCTION friend Integer operator/(Integer dividend, const Divisor& by) {
    const auto wide = static_cast<std::uint64_t>(dividend);
    const std::uint64_t high = multiply_high(by.factor_, wide);
    return static_cast<Integer>((high + ((wide - high) >> by.first_shift_)) >> by.second_shift_);
  }

  LAYOUT_FUNCTION friend Integer operator%(Integer dividend, const Divisor& by) {
    return dividend - dividend / by * by.value_;
  }

  /// k -> (first + k * step) % divisor, while that sum fits an Integer.
  struct Progression {
    Integer first, step;
    Divisor modulus;
    LAYOUT_FUNCTION Integer operator()(Integer k) const { return (first + k * step) % modulus; }
  };

  LAYOUT_FUNCTION Progression progression(Integer first, Integer step) const {
    return {first, step, *this};
  }

 private:
  Integer value_;
  std::uint64_t factor_ = 0;
  unsigned first_shift_ = 0;
  unsigned second_shift_ = 0;
};

/// Keeps 1 / divisor as a 64-bit binary fraction, rounded up. In its product with a 32-bit number,
/// the whole part is the quotient and the fractional part is remainder / divisor.
template <>
class Divisor<std::uint32_t> {
 public:
  template <class Integer>
  explicit Divisor(Integer value)
      : reciprocal_(UINT64_MAX / static_cast<std::uint32_t>(value) + 1),
        value_(static_cast<std::uint32_t>(value)) {}

  LAYOUT_FUNCTION std::uint32_t value() const { return value_; }

  LAYOUT_FUNCTION friend std::uint32_t operator/(std::uint32_t dividend, const Divisor& by) {
    // The reciprocal of 1 is not a fraction, and is kept as 0. A GPU adds faster than it branches.
#ifndef LAYOUT_DEVICE_PASS
    if (by.value_ == 1) return dividend;
#endif
    return static_cast<std::uint32_t>(multiply_high(by.reciprocal_, dividend)) +
           (by.value_ == 1 ? dividend : 0);
  }

  LAYOUT_FUNCTION friend std::uint32_t operator%(std::uint32_t dividend, const Divisor& by) {
    return static_cast<std::uint32_t>(multiply_high(by.reciprocal_ * dividend, by.value_));
  }

  /// The fractional part is linear in k, so a loop over k needs one multiplication a term.
  struct Progression {
    std::uint64_t first, step, modulus;
    LAYOUT_FUNCTION std::uint64_t operator()(std::uint64_t k) const {
      return multiply_high(first + k * step, modulus);
    }
  };

  /// k -> (first + k * step) % divisor, while that sum fits 32 bits.
  LAYOUT_FUNCTION Progression progression(std::uint32_t first, std::uint32_t step) const {
    return {reciprocal_ * first, reciprocal_ * step, value_};
  }

 private:
  std::uint64_t reciprocal_;
  std::uint32_t value_;
};

}  // namespace layout::detail
