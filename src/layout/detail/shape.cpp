#include <layout/detail/shape.hpp>

#include <layout/transpose/base/step.hpp>

#include <algorithm>
#include <limits>
#include <utility>

namespace layout::detail {
namespace {

constexpr auto max_bytes = static_cast<std::size_t>(std::numeric_limits<Index>::max());

}  // namespace

std::size_t element_count(const Shape& shape) {
  std::size_t count = 1;
  for (int k = 0; k < shape.rank; ++k) count *= shape.extents[k];
  return count;
}

bool size_fits(const std::size_t* extents, std::size_t rank, std::size_t element_bytes) {
  std::size_t bytes = element_bytes;
  bool overflows = false;
  for (std::size_t k = 0; k < rank; ++k) {
    if (extents[k] == 0) return true;
    overflows |= __builtin_mul_overflow(bytes, extents[k], &bytes);
  }
  return !overflows && bytes <= max_bytes;
}

bool span_fits(const Shape& shape) {
  std::size_t span = 1;
  for (int k = 0; k < shape.rank; ++k) {
    std::size_t reach = 0;
    if (shape.extents[k] < 2) continue;
    if (__builtin_mul_overflow(shape.strides[k], shape.extents[k] - 1, &reach) ||
        __builtin_add_overflow(span, reach, &span)) {
      return false;
    }
  }
  return size_fits(&span, 1, shape.element_bytes);
}

std::size_t span_of(const Shape& shape) {
  if (is_empty(shape)) return 0;
  std::size_t span = 1;
  for (int k = 0; k < shape.rank; ++k) span += shape.strides[k] * (shape.extents[k] - 1);
  return span;
}

Shape with_axes(const Shape& shape, const AxisOrder& axes) {
  Shape result = shape;
  for (int k = 0; k < shape.rank; ++k) {
    result.extents[k] = shape.extents[axes[k]];
    result.origins[k] = shape.origins[axes[k]];
  }
  return result;
}

AxisOrder storage_order(const Shape& shape) {
  AxisOrder axes{};
  for (int k = 0; k < shape.rank; ++k) {
    axes[k] = shape.order == Order::left ? shape.rank - 1 - k : k;
  }
  if (shape.order != Order::strided) return axes;

  // An axis of extent 1 has the stride of its slower neighbour, so extents break the tie.
  // Insertion sort: std::stable_sort would allocate.
  const auto key = [&](int k) { return std::pair(shape.strides[axes[k]], shape.extents[axes[k]]); };
  for (int next = 1; next < shape.rank; ++next) {
    for (int k = next; k > 0 && key(k - 1) < key(k); --k) std::swap(axes[k - 1], axes[k]);
  }
  return axes;
}

void pack(Shape& shape, const AxisOrder& slowest_first) {
  std::size_t stride = 1;
  for (int k = shape.rank - 1; k >= 0; --k) {
    shape.strides[slowest_first[k]] = stride;
    stride *= std::max<std::size_t>(shape.extents[slowest_first[k]], 1);
  }
}

bool same_offsets(const Shape& a, const Shape& b) {
  if (a.rank != b.rank || a.element_bytes != b.element_bytes) return false;
  const bool empty = is_empty(a);
  for (int k = 0; k < a.rank; ++k) {
    if (a.extents[k] != b.extents[k]) return false;
    if (!empty && a.extents[k] > 1 && a.strides[k] != b.strides[k]) return false;
  }
  return true;
}

bool has_gaps(const Shape& shape) {
  const AxisOrder axes = storage_order(shape);
  std::size_t stride = 1;
  for (int k = shape.rank - 1; k >= 0; --k) {
    const int axis = axes[k];
    if (shape.extents[axis] > 1 && shape.strides[axis] != stride) return !is_empty(shape);
    stride *= shape.extents[axis];
  }
  return false;
}

bool is_nested(const Shape& shape) {
  const AxisOrder axes = storage_order(shape);
  std::size_t reach = 1;
  for (int k = shape.rank - 1; k >= 0; --k) {
    const int axis = axes[k];
    if (shape.extents[axis] < 2) continue;
    if (shape.strides[axis] < reach) return false;
    reach += shape.strides[axis] * (shape.extents[axis] - 1);
  }
  return true;
}

}  // namespace layout::detail
