#include <layout/detail/relabel.hpp>

#include <layout/detail/move.hpp>

#include <algorithm>
#include <string>

namespace layout::detail {
namespace {

[[noreturn]] void refuse(const Subject& subject, std::initializer_list<std::int64_t> extents,
                         const std::string& remedy) {
  std::string list;
  for (const std::int64_t extent : extents) {
    list += (list.empty() ? "" : " x ") + std::to_string(extent);
  }
  fail(subject, "cannot take the extents (" + list + "). " + remedy);
}

}  // namespace

Shape mirrored(const Shape& shape) {
  Shape result = shape;
  std::reverse(result.extents.begin(), result.extents.begin() + shape.rank);
  std::reverse(result.strides.begin(), result.strides.begin() + shape.rank);
  if (shape.order != Order::strided) {
    result.order = shape.order == Order::left ? Order::right : Order::left;
  }
  return result;
}

Shape reshaped(const Subject& subject, std::initializer_list<std::int64_t> extents) {
  check_size(subject);
  if (has_gaps(subject.shape)) {
    fail(subject, "has gaps between its elements. Copy it to a contiguous View first.");
  }
  const std::size_t count = element_count(subject.shape);
  Shape result{0, subject.shape.order, subject.shape.element_bytes, {}, {}};
  int inferred = -1;
  for (const std::int64_t extent : extents) {
    if (extent < -1 || (extent == -1 && inferred >= 0)) {
      refuse(subject, extents, "One extent may be -1; no other may be negative.");
    }
    if (extent == -1) inferred = result.rank;
    result.extents[result.rank++] = extent == -1 ? 1 : static_cast<std::size_t>(extent);
  }

  const bool fits = size_fits(result.extents.data(), result.rank, result.element_bytes);
  if (inferred >= 0 && is_empty(result)) {
    refuse(subject, extents, "Beside an extent of 0, -1 could mean anything. Give every extent.");
  }
  if (inferred >= 0 && fits) result.extents[inferred] = count / element_count(result);
  if (!fits || element_count(result) != count) {
    refuse(subject, extents, "Give extents whose product is " + std::to_string(count) + ".");
  }
  return packed(result, storage_order(result));
}

}  // namespace layout::detail
