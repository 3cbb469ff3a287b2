#pragma once
// Checks a View through its pointer, extents and strides, so that the checks compile only once and
// work on any memory space.

#include <gtest/gtest.h>

#include <layout/layout.hpp>
#include <support/naive.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <string>
#include <vector>

namespace layout::test {

using Space = Kokkos::DefaultExecutionSpace;
using Left = Kokkos::LayoutLeft;
using Right = Kokkos::LayoutRight;
using Stride = Kokkos::LayoutStride;
using Extents = std::vector<std::int64_t>;

inline constexpr Algorithm all_algorithms[] = {Algorithm::automatic, Algorithm::c2r, Algorithm::r2c,
                                               Algorithm::tiled, Algorithm::cycles};

inline constexpr Options own_gaps{Algorithm::automatic, SIZE_MAX, true};

template <std::size_t Size>
struct Blob {
  unsigned char bytes[Size];
};

/// A View without its type.
struct Array {
  template <class View>
  Array(const View& view)
      : data(const_cast<void*>(static_cast<const void*>(view.data()))),
        element_bytes(sizeof(typename View::value_type)),
        on_host(std::is_same_v<typename View::memory_space, Kokkos::HostSpace>) {
    int rank = static_cast<int>(View::traits::rank);
    if constexpr (!Kokkos::is_view<View>::value) rank = static_cast<int>(view.rank());
    if constexpr (static_cast<int>(View::traits::rank) > 0) {
      std::size_t all_strides[9] = {};
      view.stride(all_strides);
      for (int k = 0; k < rank; ++k) extents.push_back(static_cast<std::int64_t>(view.extent(k)));
      strides.assign(all_strides, all_strides + rank);
    }
  }

  void* data;
  std::int64_t element_bytes;
  bool on_host;
  Extents extents;
  Extents strides;
};

/// The elements of an array in the order of their indices, the last index running fastest.
struct Contents {
  Extents extents;
  std::int64_t element_bytes;
  Bytes bytes;
  std::uint64_t seed;

  Contents permuted(const std::vector<int>& axes) const;
};

Contents contents_of(const Array& array);

/// Fills everything from the first element to the last, gaps included, with random bits.
Contents fill(const Array& array, std::uint64_t seed = 1);

/// Overwrites the same bytes with these.
void write_bytes(const Array& array, const void* bytes);

testing::AssertionResult holds(const Array& array, const Contents& expected);

/// Whether `call` throws layout::Error with all of `parts` in its message.
testing::AssertionResult refuses(const std::function<void()>& call,
                                 std::initializer_list<const char*> parts);

template <class Layout>
Layout layout_with(const Extents& extents) {
  Layout result;
  for (std::size_t k = 0; k < extents.size(); ++k) result.dimension[k] = extents[k];
  return result;
}

inline Kokkos::pair<int, int> range(int begin, int end) {
  return {begin, end};
}

}  // namespace layout::test
