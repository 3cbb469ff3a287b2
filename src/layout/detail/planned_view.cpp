#include <layout/detail/planned_view.hpp>

#include <layout/detail/axes.hpp>

#include <algorithm>
#include <string>

namespace layout::detail {
namespace {

std::string describe(const Shape& shape) {
  const char* layout = shape.order == Order::left    ? "LayoutLeft"
                       : shape.order == Order::right ? "LayoutRight"
                                                     : "LayoutStride";
  return std::string(layout) + " with elements of " + std::to_string(shape.element_bytes) +
         " bytes";
}

}  // namespace

PlannedView::PlannedView(const Request& request, const Options& options)
    : extents_(request.from.extents.begin(), request.from.extents.begin() + request.from.rank),
      options_(options),
      request_(request) {}

PlannedView::PlannedView(const Operand& operand, std::size_t element_bytes,
                         const std::vector<int>& axes, const Options& options)
    : extents_(*operand.raw_extents), options_(options) {
  const std::vector<int> checked = checked_axes(operand, axes, extents_.size());
  if (extents_.size() > max_rank || element_bytes == 0) return;
  Operand as_view = operand;
  Shape& shape = as_view.shape;
  shape = {static_cast<int>(extents_.size()), Order::right, element_bytes, {}, {}, {}};
  std::copy(extents_.begin(), extents_.end(), shape.extents.begin());
  pack(shape, storage_order(shape));
  AxisOrder order{};
  std::copy(checked.begin(), checked.end(), order.begin());
  request_ = checked_request(as_view, order, Order::right, options_);
}

Request PlannedView::match(const Operand& operand) const {
  if (!request_) {
    fail(operand, "does not match the plan, whose shape no View can have. Run it on a pointer.");
  }
  if (same_offsets(operand.shape, request_->from)) {
    const Request request = checked_request(operand, request_->axes, operand.shape.order, options_);
    if (same_offsets(request.to, request_->to)) return request;
  }
  fail(operand, "is " + describe(operand.shape) + ", but the plan was made for the shape (" +
                    to_string(request_->from) + "), " + describe(request_->from) +
                    ". Make a plan for this View.");
}

}  // namespace layout::detail
