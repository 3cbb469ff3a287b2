#include <layout/detail/relabel.hpp>

#include <layout/detail/axes.hpp>
#include <layout/detail/request.hpp>

#include <algorithm>
#include <string>

namespace layout::detail {
namespace {

[[noreturn]] void refuse(const Operand& operand, std::initializer_list<std::int64_t> extents,
                         const std::string& remedy) {
  std::string list;
  for (const std::int64_t extent : extents) {
    list += (list.empty() ? "" : " x ") + std::to_string(extent);
  }
  fail(operand, "cannot take the extents (" + list + "). " + remedy);
}

}  // namespace

Shape with_reversed_indices(const Shape& shape) {
  Shape result = with_axes(shape, reversed_axes(shape.rank));
  std::reverse(result.strides.begin(), result.strides.begin() + shape.rank);
  if (shape.order != Order::strided) {
    result.order = shape.order == Order::left ? Order::right : Order::left;
  }
  return result;
}

Shape reshaped(const Operand& operand, std::initializer_list<std::int64_t> extents) {
  check_size(operand);
  if (has_gaps(operand.shape)) {
    fail(operand, "has gaps between its elements. Copy it to a contiguous View first.");
  }
  const std::size_t count = element_count(operand.shape);
  Shape result{0, operand.shape.order, operand.shape.element_bytes, {}, {}, {}};
  int inferred = -1;
  for (const std::int64_t extent : extents) {
    if (extent < -1 || (extent == -1 && inferred >= 0)) {
      refuse(operand, extents, "One extent may be -1; no other may be negative.");
    }
    if (extent == -1) inferred = result.rank;
    result.extents[result.rank++] = extent == -1 ? 1 : static_cast<std::size_t>(extent);
  }

  const bool fits = size_fits(result.extents.data(), result.rank, result.element_bytes);
  if (inferred >= 0 && is_empty(result)) {
    refuse(operand, extents, "Beside an extent of 0, -1 could mean anything. Give every extent.");
  }
  if (inferred >= 0 && fits) result.extents[inferred] = count / element_count(result);
  if (!fits || element_count(result) != count) {
    refuse(operand, extents, "Give extents whose product is " + std::to_string(count) + ".");
  }
  pack(result, storage_order(result));
  return result;
}

}  // namespace layout::detail
