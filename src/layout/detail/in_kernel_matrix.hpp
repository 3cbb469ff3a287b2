#pragma once
// Reads the shape of a rank-2 View inside a kernel, where nothing can be thrown.

#include <layout/detail/kokkos_versions.hpp>
#include <layout/elements.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <type_traits>

namespace layout::detail {

template <class T>
KOKKOS_INLINE_FUNCTION constexpr void check_in_kernel_element() {
  static_assert(!std::is_const_v<T>, "layout: const elements cannot be transposed in place.");
  static_assert(std::is_trivially_destructible_v<T> || movable_as_bytes_v<T>,
                "layout: elements are moved by plain copies, so their type must not own resources, "
                "unless layout::movable_as_bytes vouches for it.");
}

template <class V>
using InKernelResult = Kokkos::View<typename V::value_type**, typename V::array_layout,
                                    typename V::device_type, Kokkos::MemoryUnmanaged>;

/// A View as a row-major matrix in memory. A column-major View is its transpose in that order.
template <class V>
class InKernelMatrix {
 public:
  using Value = typename V::value_type;
  using Layout = typename V::array_layout;
  static_assert(V::traits::rank == 2, "layout: in-kernel transposes take a View of rank 2.");

  KOKKOS_INLINE_FUNCTION explicit InKernelMatrix(const V& view) : view_(view) {
    check_plain_storage<typename V::traits>();
    check_in_kernel_element<Value>();
    if constexpr (std::is_same_v<Layout, Kokkos::LayoutStride>) {
      row_major_ = view.extent(1) != 1 && is_even(0, 1);
    }
    if (!is_square() && size() != 0 && !(row_major_ ? is_even(0, 1) : is_even(1, 0))) {
      Kokkos::abort(
          "layout: an in-kernel transpose needs a View that is square or whose elements are evenly "
          "spaced. The gaps of this one may belong to other data. Copy it to a contiguous View.");
    }
  }

  KOKKOS_INLINE_FUNCTION bool is_square() const { return view_.extent(0) == view_.extent(1); }
  KOKKOS_INLINE_FUNCTION bool is_row_major() const { return row_major_; }
  KOKKOS_INLINE_FUNCTION std::size_t rows() const { return view_.extent(row_major_ ? 0 : 1); }
  KOKKOS_INLINE_FUNCTION std::size_t cols() const { return view_.extent(row_major_ ? 1 : 0); }
  KOKKOS_INLINE_FUNCTION std::size_t size() const { return rows() * cols(); }

  /// Elements from one to the next, unless the matrix is square.
  KOKKOS_INLINE_FUNCTION std::size_t spacing() const { return view_.stride(row_major_ ? 1 : 0); }

  /// The View that describes the memory after the transpose.
  KOKKOS_INLINE_FUNCTION InKernelResult<V> result() const {
    if (is_square()) return view_;
    const std::size_t first = view_.extent(1);
    const std::size_t second = view_.extent(0);
    if constexpr (std::is_same_v<Layout, Kokkos::LayoutStride>) {
      const std::size_t line = rows() * spacing();
      return InKernelResult<V>(view_.data(), Layout(first, row_major_ ? line : spacing(), second,
                                                    row_major_ ? spacing() : line));
    } else {
      return InKernelResult<V>(view_.data(), first, second);
    }
  }

 private:
  KOKKOS_INLINE_FUNCTION bool is_even(int slow, int fast) const {
    return view_.extent(slow) == 1 || view_.stride(slow) == view_.extent(fast) * view_.stride(fast);
  }

  const V& view_;
  bool row_major_ = !std::is_same_v<Layout, Kokkos::LayoutLeft>;
};

}  // namespace layout::detail
