#pragma once
// What a copy does with each element: function objects that take the destination's and the
// source's.

#include <Kokkos_Core.hpp>

#include <complex>
#include <type_traits>
#include <utility>

namespace layout::detail {

template <class T>
inline constexpr bool is_complex = false;
template <class Real>
inline constexpr bool is_complex<std::complex<Real>> = true;
template <class Real>
inline constexpr bool is_complex<Kokkos::complex<Real>> = true;

/// Both kinds of complex number are an array of two parts. Taken so, any converts to any, on a
/// device too, and without a warning.
template <class To, class From>
inline constexpr bool by_parts = is_complex<To> && (is_complex<From> || std::is_arithmetic_v<From>);

template <class To, class From, class = void>
inline constexpr bool can_cast = false;
template <class To, class From>
inline constexpr bool can_cast<
    To, From,
    std::void_t<decltype(std::declval<To&>() = static_cast<To>(std::declval<const From&>()))>> =
    true;

struct Convert {
  static constexpr bool reads_destination = false;

  template <class To, class From>
  static constexpr bool takes =
      by_parts<To, From> || std::is_assignable_v<To&, const From&> || can_cast<To, From>;

  template <class To, class From>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(To& to, const From& from) const {
    if constexpr (by_parts<To, From>) {
      using Real = typename To::value_type;
      auto* const parts = reinterpret_cast<Real*>(&to);
      if constexpr (is_complex<From>) {
        const auto* const given = reinterpret_cast<const typename From::value_type*>(&from);
        (*this)(parts[0], given[0]);
        (*this)(parts[1], given[1]);
      } else {
        (*this)(parts[0], from);
        parts[1] = Real();
      }
    } else if constexpr (std::is_assignable_v<To&, const From&> && !std::is_arithmetic_v<To>) {
      to = from;
    } else {
      to = static_cast<To>(from);  // NOLINT(bugprone-signed-char-misuse): these are numbers.
    }
  }
};

/// Assigns `op(from)`, or else `op(old, from)`.
template <class Op, class To, class From>
struct Transform {
  static constexpr bool reads_destination = !std::is_invocable_v<const Op&, const From&>;
  static_assert(!reads_destination || std::is_invocable_v<const Op&, const To&, const From&>,
                "layout: transform_copy calls op(from) or op(old, from) on constant elements, and "
                "op must be constant too.");

  template <class, class>
  static constexpr bool takes = true;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(To& to, const From& from) const {
    if constexpr (!reads_destination) {
      Convert()(to, op(from));
    } else if constexpr (std::is_invocable_v<const Op&, const To&, const From&>) {
      Convert()(to, op(static_cast<const To&>(to), from));
    }
  }

  Op op;
};

}  // namespace layout::detail
