#pragma once

#include <type_traits>

namespace layout {
namespace detail {

/// A base that tells the default answer below from one that the user gave.
template <class T>
struct MovableByDefault : std::bool_constant<std::is_trivially_destructible_v<T> &&
                                             (std::is_trivially_copy_constructible_v<T> ||
                                              std::is_trivially_move_constructible_v<T>)> {};

}  // namespace detail

/// Whether a copy of an element's bytes is as good as the element. The calls in place need that,
/// and copies are faster for it. Vouch for a type that spells out an ordinary copy constructor:
///
///     template <class T, int N>
///     struct layout::movable_as_bytes<Pack<T, N>> : std::true_type {};
///
/// A type need not be trivially copyable to have it by default: its assignment may be its own.
/// Copies then run that assignment, unless the user has vouched for the type.
template <class T>
struct movable_as_bytes : detail::MovableByDefault<T> {};

template <class T>
inline constexpr bool movable_as_bytes_v = movable_as_bytes<std::remove_cv_t<T>>::value;

}  // namespace layout
