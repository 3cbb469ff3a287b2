#pragma once
// The View types of the cases.

#include <benchmarks/cases.hpp>
#include <benchmarks/host_views.hpp>

#include <algorithm>

namespace layout::bench {

template <class Layout>
Layout layout_of(const std::vector<std::size_t>& extents) {
  Layout layout;
  std::fill(std::begin(layout.dimension), std::end(layout.dimension), KOKKOS_INVALID_INDEX);
  std::copy(extents.begin(), extents.end(), layout.dimension);
  return layout;
}

/// Calls `body` with a number of the case's size, which is 4, 8 or 16 bytes.
template <class Body>
void with_number(const Case& c, const Body& body) {
  if (c.element_bytes == 4) return body(float{});
  if (c.element_bytes == 8) return body(double{});
  body(Kokkos::complex<double>{});
}

/// Calls `body` with a null pointer of the View data type of a case of rank 3 to 5.
template <class Body>
void with_block_type(const Case& c, const Body& body) {
  with_number(c, [&](auto number) {
    using Number = decltype(number);
    if (c.extents.size() == 3) return body(static_cast<Number***>(nullptr));
    if (c.extents.size() == 4) return body(static_cast<Number****>(nullptr));
    body(static_cast<Number*****>(nullptr));
  });
}

/// Kokkos::deep_copy between the two layouts of a case of rank 3 to 5.
void deep_copy_to_left(const Case& c, std::byte* left, std::byte* right);
void deep_copy_to_right(const Case& c, std::byte* left, std::byte* right);

}  // namespace layout::bench
