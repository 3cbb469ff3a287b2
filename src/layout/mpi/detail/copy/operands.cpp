#include <layout/mpi/detail/copy/operands.hpp>

#include <layout/mpi/detail/request/text.hpp>
#include <layout/transpose/geometry/overlap.hpp>

#include <algorithm>
#include <limits>

namespace layout::mpi::detail {
namespace {

using layout::detail::Shape;

[[noreturn]] void refuse_view(const CopyOperand& view, const std::string& predicate) {
  throw Refusal(name_of(view.operand) + " " + predicate);
}

/// Adds the axes of one array, along which only that side of `copy` moves.
void add_axes(layout::detail::StridedCopy& copy, const Shape& shape, bool is_source) {
  const Coordinates strides = strides_of(shape);
  const auto rank = static_cast<std::size_t>(shape.rank);
  for (std::size_t k = 0; k < rank; ++k) {
    const Index extent = static_cast<Index>(shape.extents[k]),
                stride = strides[strides.size() - rank + k];
    if (extent != 1) copy.axes.push_back({extent, is_source ? stride : 0, is_source ? 0 : stride});
  }
}

}  // namespace

Coordinates strides_of(const Shape& shape) {
  Coordinates strides{};
  const auto rank = static_cast<std::size_t>(is_empty(shape) ? 0 : shape.rank);
  for (std::size_t k = 0; k < rank; ++k) {
    // The stride of an axis of length 1 may be anything, but still tells of the order.
    const std::size_t most = std::numeric_limits<Index>::max() / shape.element_bytes;
    strides[strides.size() - rank + k] =
        static_cast<Index>(std::min(shape.strides[k], most) * shape.element_bytes);
  }
  return strides;
}

PlannedOperands::Planned PlannedOperands::checked(const CopyOperand& view, const CopyOperand& other,
                                                  const Decomposition& cut, int rank,
                                                  const char* name) {
  using Reach = CopyOperand::Reach;
  const Shape& shape = view.operand.shape;
  // The host lends a hand with one side only.
  if (view.reach == Reach::none || (view.reach == Reach::host && other.reach == Reach::host)) {
    refuse_view(view,
                "lies in memory that the execution space cannot reach. Pass an instance of the "
                "View's own execution space.");
  }
  if (shape.element_bytes > std::numeric_limits<int>::max()) {
    refuse_view(view, "has elements too long for a message. Make their parts an axis.");
  }
  // Any View without elements will do for an empty box.
  const Box& box = cut.boxes[static_cast<std::size_t>(rank)];
  if (holds_nothing(box) && (is_empty(shape) || (shape.rank == 0 && view.data == nullptr))) {
    return {shape, view.reach, false};
  }
  std::vector<std::size_t> extents = box.extents;
  extents.resize(cut.extents.size());
  if (!std::equal(extents.begin(), extents.end(), shape.extents.begin(),
                  shape.extents.begin() + shape.rank)) {
    refuse_view(view, std::string("does not have the extents of this rank's box in `") + name +
                          "`. Give it the extents (" + joined(extents, " x ") + ").");
  }
  if (!span_fits(shape)) refuse_view(view, "has strides that overflow 63 bits. Check them.");
  return {shape, view.reach, true};
}

PlannedOperands::PlannedOperands(const BoxRequest& request, const CopyOperand& dst,
                                 const CopyOperand& src)
    : from_(checked(src, dst, request.from, request.member.rank, "from")),
      to_(checked(dst, src, request.to, request.member.rank, "to")) {
  if (!to_.has_elements) return;
  const auto bytes = static_cast<Index>(request.element_bytes);
  both_ = {{}, bytes, bytes};
  add_axes(both_, to_.shape, false);
  if (overlaps_itself(both_)) {
    refuse_view(dst,
                "has strides that make its elements overlap. Copy into a View in which every "
                "index has a place of its own.");
  }
  if (!from_.has_elements) return;
  add_axes(both_, from_.shape, true);
  if (element_count(from_.shape) > std::numeric_limits<Index>::max() / element_count(to_.shape)) {
    // There are too many pairs of elements to count, so each array is taken with its gaps.
    both_ = {{},
             static_cast<Index>(span_of(from_.shape)) * bytes,
             static_cast<Index>(span_of(to_.shape)) * bytes};
  }
}

void PlannedOperands::check_match(const CopyOperand& view, const Planned& planned) {
  if (view.reach != planned.reach || !same_offsets(view.operand.shape, planned.shape)) {
    Shape shown = planned.shape;
    shown.order = layout::detail::Order::strided;
    refuse_view(view, "does not match the plan, which was made for (" + to_string(shown) +
                          ") with elements of " + std::to_string(shown.element_bytes) +
                          " bytes, in the same kind of memory. Make a plan for this View.");
  }
  if (view.data == nullptr && planned.has_elements) {
    refuse_view(view, "has no memory. Allocate it first.");
  }
}

void PlannedOperands::check_match(const CopyOperand& dst, const CopyOperand& src) const {
  check_match(dst, to_);
  check_match(src, from_);
}

void PlannedOperands::check_apart(const CopyOperand& dst, const CopyOperand& src) const {
  if (!to_.has_elements || !from_.has_elements || !sides_overlap(both_, dst.data, src.data)) return;
  refuse_view(dst, "overlaps its source, " + name_of(src.operand) +
                       ". Copy into other memory, or use redistribute_inplace. To fill a halo, "
                       "pass the subview with the source's indices.");
}

}  // namespace layout::mpi::detail
