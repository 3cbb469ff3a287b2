#pragma once
// Multiplication by alpha, after any conjugation. Each conversion refers to its Scaling. Where
// alpha is 1 and nothing is conjugated, every bit is kept.

#include <layout/layout.h>
#include <layout/transpose/host/elementwise.hpp>

#include <cstdint>
#include <cstring>
#include <type_traits>

namespace layout::detail::bindings {

/// Under -ffast-math, NaN may compare equal to any number, so alpha is judged by its bits. The
/// volatile keeps the compiler from turning that into a comparison of reals again.
template <class Real>
auto bits_of(const Real& value) {
  std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t> bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  const volatile auto opaque = bits;
  return opaque;
}

template <class Real>
bool is_zero(const Real& value) {
  return bits_of(value) << 1 == 0;
}

template <class Real>
bool is_one(const Real& value) {
  return bits_of(value) == bits_of(Real{1});
}

template <class Element>
host::Conversion clearing() {
  return {[](const void* /*state*/, const std::byte* /*from*/, std::byte* to, Index count) {
    std::memset(to, 0, count * sizeof(Element));
  }};
}

template <class Element, class Assign>
host::Conversion each_element(const Assign& assign) {
  return host::Elementwise<Element, Element, Assign>::of(assign);
}

template <class Real>
class RealScaling {
 public:
  RealScaling(Real alpha, bool /*conjugates*/) : alpha_(alpha) {}

  host::Conversion conversion() const {
    if (is_one(alpha_)) return {};
    return is_zero(alpha_) ? clearing<Real>() : each_element<Real>(*this);
  }

  void operator()(Real& to, const Real& from) const { to = from * alpha_; }

 private:
  Real alpha_;
};

template <class Complex>
class ComplexScaling {
 public:
  ComplexScaling(Complex alpha, bool conjugates)
      : unmixed_{{alpha.real, conjugates ? -alpha.real : alpha.real}},
        mixed_{unmixed_.own, {conjugates ? alpha.imag : -alpha.imag, alpha.imag}} {}

  host::Conversion conversion() const {
    // A real alpha leaves the parts unmixed, so that an infinite one does not spoil its partner.
    if (!is_zero(mixed_.other.imag)) return each_element<Complex>(mixed_);
    if (is_one(unmixed_.own.real) && is_one(unmixed_.own.imag)) return {};
    return is_zero(unmixed_.own.real) ? clearing<Complex>() : each_element<Complex>(unmixed_);
  }

 private:
  /// Each part becomes its factor in `own` times itself.
  struct Unmixed {
    Complex own;
    void operator()(Complex& to, const Complex& from) const {
      to.real = from.real * own.real;
      to.imag = from.imag * own.imag;
    }
  };

  /// The same, plus its factor in `other` times its partner.
  struct Mixed {
    Complex own, other;
    void operator()(Complex& to, const Complex& from) const {
      const auto real = from.real, imag = from.imag;
      to.real = real * own.real + imag * other.real;
      to.imag = imag * own.imag + real * other.imag;
    }
  };

  Unmixed unmixed_;
  Mixed mixed_;
};

template <class Element>
using Scaling = std::conditional_t<std::is_floating_point_v<Element>, RealScaling<Element>,
                                   ComplexScaling<Element>>;

}  // namespace layout::detail::bindings
