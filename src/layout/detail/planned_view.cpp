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

PlannedView::PlannedView(const Move& move, const Options& options)
    : extents_(move.from.extents.begin(), move.from.extents.begin() + move.from.rank),
      options_(options),
      move_(move) {}

PlannedView::PlannedView(const Subject& subject, std::size_t element_bytes,
                         const std::vector<int>& axes)
    : extents_(*subject.raw_extents) {
  const std::vector<int> checked = checked_axes(subject, axes, extents_.size());
  if (extents_.size() > max_rank || element_bytes == 0) return;
  Subject as_view = subject;
  Shape& shape = as_view.shape;
  shape = {static_cast<int>(extents_.size()), Order::right, element_bytes, {}, {}};
  std::copy(extents_.begin(), extents_.end(), shape.extents.begin());
  shape = packed(shape, storage_order(shape));
  AxisOrder order{};
  std::copy(checked.begin(), checked.end(), order.begin());
  move_ = checked_move(as_view, order, Order::right, options_);
}

Move PlannedView::match(const Subject& subject) const {
  if (!move_) {
    fail(subject, "does not match the plan, whose shape no View can have. Run it on a pointer.");
  }
  if (same_offsets(subject.shape, move_->from)) {
    const Move move = checked_move(subject, move_->axes, subject.shape.order, options_);
    if (same_offsets(move.to, move_->to)) return move;
  }
  fail(subject, "is " + describe(subject.shape) + ", but the plan was made for the shape (" +
                    to_string(move_->from) + "), " + describe(move_->from) +
                    ". Make a plan for this View.");
}

}  // namespace layout::detail
