#pragma once
// Arithmetic on a View's data type, such as double*[3].

#include <cstddef>
#include <type_traits>

namespace layout::detail {

template <class Value, int Rank>
struct Dynamic {
  using type = typename Dynamic<Value, Rank - 1>::type*;
};

template <class Value>
struct Dynamic<Value, 0> {
  using type = Value;
};

/// The number of axes that a data type spells out: 2 for double*[3].
template <class Data>
constexpr int axes_in() {
  if constexpr (std::is_array_v<Data>) return 1 + axes_in<std::remove_extent_t<Data>>();
  if constexpr (std::is_pointer_v<Data>) return 1 + axes_in<std::remove_pointer_t<Data>>();
  return 0;
}

/// T[2][3] becomes Reversed[3][2].
template <class Data, class Reversed>
struct ReverseExtents {
  using type = Reversed;
};

template <class Data, std::size_t Extent, class Reversed>
struct ReverseExtents<Data[Extent], Reversed> : ReverseExtents<Data, Reversed[Extent]> {};

template <class Data>
constexpr bool has_equal_extents() {
  if constexpr (std::rank_v<Data> < 2) {
    return true;
  } else {
    return std::extent_v<Data, 0> == std::extent_v<Data, 1> &&
           has_equal_extents<std::remove_extent_t<Data>>();
  }
}

/// The data types that a View's axes can be rearranged into. Kokkos allows static extents only
/// after all run-time ones, so a mixed type loses them.
template <class Data, class Value, int Rank>
struct DataTypes {
  static constexpr bool all_static = static_cast<int>(std::rank_v<Data>) == Rank;

  using dynamic = typename Dynamic<Value, Rank>::type;
  using transposed =
      std::conditional_t<all_static, typename ReverseExtents<Data, Value>::type, dynamic>;
  using permuted = std::conditional_t<all_static && has_equal_extents<Data>(), Data, dynamic>;
};

/// Whether the static extents of `Data` equal the values that end at `end`.
template <class Data>
constexpr bool static_extents_match([[maybe_unused]] const std::size_t* end) {
  if constexpr (std::rank_v<Data> == 0) {
    return true;
  } else {
    return *(end - std::rank_v<Data>) == std::extent_v<Data> &&
           static_extents_match<std::remove_extent_t<Data>>(end);
  }
}

}  // namespace layout::detail
