#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace layout::detail {

inline constexpr int max_rank = 8;

/// What a View's type says about its storage order.
enum class Order { left, right, strided };

/// A list of axes. Entries past the rank are unused.
using AxisOrder = std::array<int, max_rank>;

/// Where a View's elements lie, without its type. Strides count elements.
struct Shape {
  int rank = 0;
  Order order = Order::right;
  std::size_t element_bytes = 1;
  std::array<std::size_t, max_rank> extents{};
  std::array<std::size_t, max_rank> strides{};
  std::array<std::int64_t, max_rank> origins{};  ///< The first indices of an OffsetView.
};

inline bool is_empty(const Shape& shape) {
  for (int k = 0; k < shape.rank; ++k) {
    if (shape.extents[k] == 0) return true;
  }
  return false;
}

/// The product of the extents. The caller has ruled out overflow.
std::size_t element_count(const Shape& shape);

/// Whether the bytes of all elements together can be counted in an Index.
bool size_fits(const std::size_t* extents, std::size_t rank, std::size_t element_bytes);

/// Whether the distance from the first byte to the last can be counted in an Index.
bool span_fits(const Shape& shape);

/// The elements from the first to the last, gaps included. The caller has ruled out overflow.
std::size_t span_of(const Shape& shape);

/// `shape` with the extents and origins of these axes, and its strides as they were.
Shape with_axes(const Shape& shape, const AxisOrder& axes);

/// The axes from the slowest to the fastest.
AxisOrder storage_order(const Shape& shape);

/// Gives `shape` the strides that leave no gaps when its axes are stored in this order.
void pack(Shape& shape, const AxisOrder& slowest_first);

inline Shape packed(Shape shape, const AxisOrder& slowest_first) {
  pack(shape, slowest_first);
  return shape;
}

/// Whether every index has the same byte offset in both. Strides that no index uses do not count.
bool same_offsets(const Shape& a, const Shape& b);

bool has_gaps(const Shape& shape);

/// Whether each axis steps over everything that the faster axes reach.
bool is_nested(const Shape& shape);

}  // namespace layout::detail
