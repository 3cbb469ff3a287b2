#pragma once

#include <type_traits>

namespace layout {

/// Whether a copy of an element's bytes is as good as the element. The calls in place need that,
/// and copies are faster for it. Vouch for a type that spells out an ordinary copy constructor:
///
///     template <class T, int N>
///     struct layout::movable_as_bytes<Pack<T, N>> : std::true_type {};
///
/// The default is weaker than trivially copyable, which pairs and some of Kokkos's types miss by
/// their assignment.
template <class T>
struct movable_as_bytes : std::bool_constant<std::is_trivially_destructible_v<T> &&
                                             (std::is_trivially_copy_constructible_v<T> ||
                                              std::is_trivially_move_constructible_v<T>)> {};

template <class T>
inline constexpr bool movable_as_bytes_v = movable_as_bytes<std::remove_cv_t<T>>::value;

}  // namespace layout
