#include <layout/detail/copy_request.hpp>

#include <layout/detail/request.hpp>
#include <layout/transpose/geometry/overlap.hpp>

#include <algorithm>
#include <string>

namespace layout::detail {

void check_extents(const Operand& to, const Operand& from, const AxisOrder& axes,
                   bool same_origins) {
  Shape needed = with_axes(from.shape, axes);
  const auto agree = [&](const auto& first, const auto& second) {
    return std::equal(first.begin(), first.begin() + needed.rank, second.begin());
  };
  if (to.shape.rank != needed.rank || !agree(to.shape.extents, needed.extents)) {
    needed.order = Order::right;
    pack(needed, storage_order(needed));
    fail(to, "has the wrong extents to receive " + name_of(from) + ". Give it the extents (" +
                 to_string(needed) + ").");
  }
  if (same_origins && !agree(to.shape.origins, needed.origins)) {
    fail(to, "has other index ranges than " + name_of(from) +
                 " gives it. Give it those ranges, or pass its view() to copy by position.");
  }
}

StridedCopy checked_copy(const Operand& to, const Operand& from, const AxisOrder& axes,
                         bool same_origins) {
  check_size(to);
  check_size(from);
  check_extents(to, from, axes, same_origins);
  StridedCopy copy = copy_between(from.shape, to.shape, axes);
  if (overlaps_itself(copy)) {
    fail(to,
         "has strides that make its elements overlap. Copy into a View in which every index "
         "has a place of its own.");
  }
  return copy;
}

bool is_onto_itself(const StridedCopy& copy, const std::byte* to_data, const std::byte* from_data) {
  return to_data == from_data && std::all_of(copy.axes.begin(), copy.axes.end(),
                                             [](const Axis& axis) { return axis.from == axis.to; });
}

void check_pointers(const StridedCopy& copy, const Operand& to, const std::byte* to_data,
                    const Operand& from, const std::byte* from_data, bool the_same,
                    bool only_moves) {
  const bool touched = volume(copy.axes) > 0;
  check_data(to, touched, to_data);
  check_data(from, touched, from_data);
  if (the_same || !sides_overlap(copy, to_data, from_data)) return;
  fail(to, "overlaps its source, " + name_of(from) +
               ". Copy the source to a View of its own first, and read from that." +
               (only_moves && to_data == from_data
                    ? " Or use an in-place call, such as layout::permute_inplace."
                    : ""));
}

void check_planned(const Operand& operand, const Shape& planned) {
  if (same_offsets(operand.shape, planned)) return;
  Shape shown = planned;
  shown.order = Order::strided;
  fail(operand, "does not match the plan, which was made for the shape (" + to_string(shown) +
                    "). Make a plan for this View.");
}

}  // namespace layout::detail
