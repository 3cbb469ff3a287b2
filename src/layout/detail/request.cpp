#include <layout/detail/request.hpp>

#include <layout/detail/axes.hpp>
#include <layout/transpose/geometry/gap_route.hpp>

#include <algorithm>
#include <limits>
#include <string>

namespace layout::detail {
namespace {

static_assert(max_strided_axes >= max_rank);

constexpr const char* too_large =
    "is larger than any memory: its size in bytes overflows 63 bits. Check its extents.";

AxisOrder inverse(const AxisOrder& axes, int rank) {
  AxisOrder result{};
  for (int k = 0; k < rank; ++k) result[axes[k]] = k;
  return result;
}

/// What a request does to a View with gaps. Axes of extent 1 do not count.
enum class Change {
  none,
  one_swap,     ///< Two axes of equal extent trade places, as in the transpose of a square.
  more_swaps,   ///< More axes do. The result still has the extents of the operand.
  new_extents,  ///< Some axis gets another extent.
  new_order,    ///< The result has another layout.
};

Change change_of(const Request& request) {
  if (request.to.order != request.from.order) return Change::new_order;
  int moved_axes = 0;
  for (int k = 0; k < request.from.rank; ++k) {
    if (request.to.extents[k] != request.from.extents[k]) return Change::new_extents;
    if (request.axes[k] != k && request.from.extents[k] > 1) ++moved_axes;
  }
  if (moved_axes == 0) return Change::none;
  return moved_axes == 2 ? Change::one_swap : Change::more_swaps;
}

/// Whether every element has the same offset in the result as in the operand.
bool keeps_offsets(const Request& request) {
  for (int k = 0; k < request.to.rank; ++k) {
    if (request.to.extents[k] > 1 &&
        request.to.strides[k] != request.from.strides[request.axes[k]]) {
      return false;
    }
  }
  return true;
}

[[noreturn]] void refuse_gaps(const Operand& operand) {
  fail(operand,
       "has gaps between its elements that may belong to other data. Copy it to a contiguous "
       "View first, or set Options::overwrite_gaps if they are only padding.");
}

void check_nested(const Operand& operand) {
  if (is_nested(operand.shape)) return;
  fail(operand,
       "has strides that make its axes overlap or interleave. Copy it to a contiguous View first.");
}

std::size_t capacity_of(const Shape& shape, const Options& options) {
  const std::size_t most = std::numeric_limits<Index>::max() / shape.element_bytes;
  return std::max(span_of(shape), std::min(options.capacity, most));
}

/// Gives a matrix in another layout the leading dimension that it had, if its elements can then
/// keep to their places.
bool keep_leading_dimension(Request& request) {
  const Shape& from = request.from;
  if (from.rank != 2 || std::min(from.strides[0], from.strides[1]) != 1) return false;
  Shape& to = request.to;
  const int fast = to.order == Order::left ? 0 : 1;
  to.strides[fast] = 1;
  to.strides[1 - fast] = std::max(from.strides[0], from.strides[1]);
  return same_offsets(from, to) || from.extents[0] == from.extents[1];
}

/// For an operand with gaps. `request.to` comes packed, and stays so if the gaps may be
/// overwritten, unless one pass can do the work where the elements lie.
void choose_strides(const Operand& operand, const Options& options, Request& request) {
  const Change change = change_of(request);
  request.capacity = capacity_of(request.from, options);
  if (change != Change::none) {
    check_nested(operand);
    request.kind = Request::Kind::with_gaps;
    if (options.overwrite_gaps && change != Change::one_swap) return;
  }
  if (change == Change::new_extents) refuse_gaps(operand);
  if (change == Change::new_order) {
    if (!keep_leading_dimension(request)) refuse_gaps(operand);
    if (same_offsets(request.from, request.to)) request.kind = Request::Kind::nothing;
  } else {
    request.to.strides = request.from.strides;
  }
}

}  // namespace

void check_size(const Operand& operand) {
  const Shape& shape = operand.shape;
  for (int k = 0; k < shape.rank; ++k) {
    if (shape.extents[k] < 2 || static_cast<Index>(shape.strides[k]) >= 0 || is_empty(shape))
      continue;
    fail(operand, "has a negative stride on axis " + std::to_string(k) +
                      ", which a View cannot describe. Start it at its lowest address, with "
                      "positive strides, and count that index from the other end.");
  }
  if (!size_fits(shape.extents.data(), shape.rank, shape.element_bytes) ||
      !(is_empty(shape) || span_fits(shape))) {
    fail(operand, too_large);
  }
}

Request checked_request(const Operand& operand, const AxisOrder& axes, Order order,
                        const Options& options) {
  check_size(operand);
  const Shape& from = operand.shape;
  Request request{Request::Kind::nothing, from, with_axes(from, axes), axes};
  request.to.order = order;
  pack(request.to, storage_order(order == from.order ? from : request.to));
  if (has_gaps(from)) {
    choose_strides(operand, options, request);
  } else if (!is_empty(from) && !keeps_offsets(request)) {
    request.kind = Request::Kind::dense;
  }
  return request;
}

Request checked_request(const Operand& operand, const Shape& target, const Options& options) {
  check_size(operand);
  const Shape& from = operand.shape;
  const auto refuse = [&](const std::string& why) {
    fail(operand, "cannot take the layout (" + to_string(target) + "), " + why);
  };
  const auto end = from.extents.begin() + from.rank;
  if (target.rank != from.rank || !std::equal(from.extents.begin(), end, target.extents.begin())) {
    refuse("whose extents differ. Give the View's own extents, each followed by its new stride.");
  }
  Request request{Request::Kind::nothing, from, from, same_axes(from.rank),
                  capacity_of(from, options)};
  request.to.order = Order::strided;
  request.to.strides = target.strides;
  if (same_offsets(from, request.to)) return request;

  check_nested(operand);
  if (!span_fits(request.to) || span_of(request.to) > request.capacity) {
    refuse("which spans more than the " + std::to_string(request.capacity) +
           " elements that it has. Allocate more, and say so with Options::capacity.");
  }
  if (!is_nested(request.to)) {
    refuse("whose axes overlap or interleave. Let each stride step over all the smaller ones.");
  }
  const bool gaps = has_gaps(from) || has_gaps(request.to);
  request.kind = gaps ? Request::Kind::with_gaps : Request::Kind::dense;
  if (gaps && !options.overwrite_gaps &&
      !keeps_its_places(copy_between(from, request.to, request.axes))) {
    if (has_gaps(from)) refuse_gaps(operand);
    refuse("which has gaps. Set Options::overwrite_gaps if they may be overwritten.");
  }
  return request;
}

void check_data(const Operand& operand, bool touched, const void* data) {
  if (data != nullptr || !touched) return;
  fail(operand,
       "has no memory: its pointer is null. Allocate it, or use the View that an earlier call "
       "returned if that call emptied this handle.");
}

Request reversed(const Request& request) {
  return {request.kind, request.to, request.from, inverse(request.axes, request.from.rank),
          request.capacity};
}

Permutation permutation_of(const Request& request) {
  const int rank = request.from.rank;
  const AxisOrder from_order = storage_order(request.from);
  const AxisOrder to_order = storage_order(request.to);
  const AxisOrder position = inverse(from_order, rank);
  Permutation result{std::vector<Index>(rank), std::vector<int>(rank),
                     static_cast<Index>(request.from.element_bytes)};
  for (int k = 0; k < rank; ++k) {
    result.extents[k] = static_cast<Index>(request.from.extents[from_order[k]]);
    result.axes[k] = position[request.axes[to_order[k]]];
  }
  return result;
}

Permutation checked_permutation(const Operand& operand, std::size_t element_bytes,
                                const std::vector<int>& axes) {
  const std::vector<std::size_t>& extents = *operand.raw_extents;
  Permutation result{{}, checked_axes(operand, axes, extents.size()), 1};
  if (element_bytes == 0 || std::find(extents.begin(), extents.end(), 0) != extents.end()) {
    result.extents.assign(extents.size(), 0);  // The other extents may be of any size.
    return result;
  }
  if (!size_fits(extents.data(), extents.size(), element_bytes)) fail(operand, too_large);
  result.extents.assign(extents.begin(), extents.end());
  result.element_bytes = static_cast<Index>(element_bytes);
  return result;
}

StridedCopy copy_between(const Shape& from, const Shape& to, const AxisOrder& axes) {
  StridedCopy copy{
      {}, static_cast<Index>(from.element_bytes), static_cast<Index>(to.element_bytes)};
  if (is_empty(to)) {
    copy.axes.push_back({0, 0, 0});  // The other extents and the strides may be of any size.
    return copy;
  }
  copy.axes.reserve(static_cast<std::size_t>(to.rank));
  for (int k = 0; k < to.rank; ++k) {
    if (to.extents[k] == 1) continue;
    copy.axes.push_back({static_cast<Index>(to.extents[k]),
                         static_cast<Index>(from.strides[axes[k]] * from.element_bytes),
                         static_cast<Index>(to.strides[k] * to.element_bytes)});
  }
  return copy;
}

}  // namespace layout::detail
