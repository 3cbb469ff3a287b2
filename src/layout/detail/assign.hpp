#pragma once
// What a copy does with each element: function objects that take the destination's and the
// source's.

#include <layout/elements.hpp>

#include <Kokkos_Core.hpp>

#include <array>
#include <complex>
#include <cstddef>
#include <tuple>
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

/// Whether assigning a T is known to do no more than copy its bytes. That asks more than
/// movable_as_bytes, which lets an element change its place but leaves no second one behind.
template <class T>
inline constexpr bool copyable_as_bytes =
    movable_as_bytes_v<T> &&
    (std::is_trivially_copy_assignable_v<T> || is_complex<T> ||
     !std::is_base_of_v<MovableByDefault<T>, movable_as_bytes<T>> ||  // The user vouches for it.
     !Convert::takes<T, T>);  // There is no assignment to run, as with a const member.

/// These spell out an assignment that only assigns their parts.
template <class Whole, class... Parts>
inline constexpr bool copyable_by_parts =
    movable_as_bytes_v<Whole> &&
    (!std::is_base_of_v<MovableByDefault<Whole>, movable_as_bytes<Whole>> ||
     (copyable_as_bytes<std::remove_cv_t<Parts>> && ...));
template <class A, class B>
inline constexpr bool copyable_as_bytes<std::pair<A, B>> = copyable_by_parts<std::pair<A, B>, A, B>;
template <class A, class B>
inline constexpr bool copyable_as_bytes<Kokkos::pair<A, B>> =
    copyable_by_parts<Kokkos::pair<A, B>, A, B>;
template <class... Parts>
inline constexpr bool copyable_as_bytes<std::tuple<Parts...>> =
    copyable_by_parts<std::tuple<Parts...>, Parts...>;
template <class T, std::size_t Count>
inline constexpr bool copyable_as_bytes<std::array<T, Count>> =
    copyable_by_parts<std::array<T, Count>, T>;

/// Assigns `op(from)`, or else `op(old, from)`.
template <class Op, class To, class From>
struct Transform {
  static constexpr bool reads_destination = !std::is_invocable_v<const Op&, const From&>;
  static constexpr bool is_callable =
      !reads_destination || std::is_invocable_v<const Op&, const To&, const From&>;
  static_assert(is_callable,
                "layout: transform_copy calls op(from) or op(old, from) on constant elements, and "
                "op must be constant too.");

  template <class, class>
  static constexpr bool takes = true;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(To& to, const From& from) const {
    if constexpr (!reads_destination) {
      assign_result(to, from);
    } else if constexpr (is_callable) {
      assign_result(to, static_cast<const To&>(to), from);
    }
  }

  template <class... Arguments>
  KOKKOS_FORCEINLINE_FUNCTION void assign_result([[maybe_unused]] To& to,
                                                 const Arguments&... arguments) const {
    constexpr bool returns = !std::is_void_v<decltype(op(arguments...))>;
    static_assert(returns,
                  "layout: the op of transform_copy must return the new element. It cannot change "
                  "its arguments instead.");
    if constexpr (returns) Convert()(to, op(arguments...));
  }

  Op op;
};

}  // namespace layout::detail
