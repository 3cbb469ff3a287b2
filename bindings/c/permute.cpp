#include <bindings/c/status.hpp>
#include <bindings/common/work.hpp>

#include <algorithm>
#include <string>
#include <utility>

namespace layout::detail::bindings {
namespace {

/// The axis in [0, rank).
std::size_t checked_axis(int axis, int rank) {
  if (axis < -rank || axis >= rank) {
    throw Refusal("axis " + std::to_string(axis) + " is out of range. Use axes from " +
                  std::to_string(-rank) + " to " + std::to_string(rank - 1) + ".");
  }
  return static_cast<std::size_t>(axis < 0 ? axis + rank : axis);
}

/// A copy of this shape whose strides are still 0. So are all its extents, if one is.
StridedCopy checked_shape(std::size_t element_bytes, int rank, const std::size_t* extents) {
  if (element_bytes == 0) throw Refusal("element_bytes is 0. Pass the size of one element.");
  if (rank < 0) throw Refusal("rank is " + std::to_string(rank) + ". Pass the number of axes.");
  if (rank > 0 && extents == nullptr) throw Refusal("extents is null. Pass one for each axis.");
  const Index element = checked_product(element_bytes, 1);
  StridedCopy copy{Axes(rank, Axis{0, 0, 0}), element, element};
  if (std::find(extents, extents + rank, 0U) != extents + rank) return copy;
  Index bytes = element;
  for (int k = 0; k < rank; ++k) {
    bytes = checked_product(extents[k], bytes);
    copy.axes[k].extent = static_cast<Index>(extents[k]);
  }
  return copy;
}

StridedCopy permuting(std::size_t element_bytes, int rank, const std::size_t* extents,
                      const int* axes) {
  StridedCopy copy = checked_shape(element_bytes, rank, extents);
  Index from = copy.from_bytes, to = copy.to_bytes;
  for (auto axis = copy.axes.rbegin(); axis != copy.axes.rend(); ++axis) {
    axis->from = std::exchange(from, from * axis->extent);
  }
  // A stride of 0 marks an axis that is not listed yet, so not even an empty array gets one.
  for (int k = rank - 1; k >= 0; --k) {
    const std::size_t listed = checked_axis(axes != nullptr ? axes[k] : rank - 1 - k, rank);
    Axis& axis = copy.axes[listed];
    if (axis.to != 0) {
      throw Refusal("axis " + std::to_string(listed) +
                    " is repeated. List each axis exactly once.");
    }
    axis.to = std::exchange(to, to * std::max<Index>(axis.extent, 1));
  }
  return copy;
}

StridedCopy striding(StridedCopy copy, const std::ptrdiff_t* to, const std::ptrdiff_t* from) {
  if (!copy.axes.empty() && (to == nullptr || from == nullptr)) {
    throw Refusal("dst_strides or src_strides is null. Pass one stride for each axis.");
  }
  Index reach = 0;
  for (Axis& axis : copy.axes) {
    axis.to = *to++;
    axis.from = *from++;
    if (axis.extent <= 1) axis.to = axis.from = copy.to_bytes;
    for (const Index stride : {axis.to, axis.from}) {
      const auto size = static_cast<std::size_t>(stride);
      reach =
          checked_product(reach + checked_product(stride < 0 ? 0 - size : size, axis.extent), 1);
    }
  }
  return copy;
}

}  // namespace

extern "C" int layout_permute_inplace(void* data, size_t element_bytes, int rank,
                                      const size_t* extents, const int* axes) {
  return guarded(__func__, [&] {
    const StridedCopy change = permuting(element_bytes, rank, extents, axes);
    Work(change).rearrange(change, data).run();
  });
}

extern "C" int layout_permute_copy(void* dst, const void* src, size_t element_bytes, int rank,
                                   const size_t* extents, const int* axes) {
  return guarded(__func__, [&] {
    const StridedCopy copy = permuting(element_bytes, rank, extents, axes);
    Work(copy).copy(copy, dst, src).run();
  });
}

extern "C" int layout_strided_copy(void* dst, const void* src, size_t element_bytes, int rank,
                                   const size_t* extents, const ptrdiff_t* dst_strides,
                                   const ptrdiff_t* src_strides) {
  return guarded(__func__, [&] {
    const StridedCopy copy =
        striding(checked_shape(element_bytes, rank, extents), dst_strides, src_strides);
    Work(copy).copy(copy, dst, src).run();
  });
}

}  // namespace layout::detail::bindings
