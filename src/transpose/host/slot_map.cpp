#include <layout/transpose/host/slot_map.hpp>

#include <utility>

namespace layout::detail::host {
namespace {

/// Digits from the least significant up; none when they keep their order.
Axes digits(Axes axes) {
  axes = merged(std::move(axes));
  if (axes.size() == 1) axes.clear();
  return axes;
}

}  // namespace

SlotMap::SlotMap(Axes first, Axes second)
    : first_(digits(std::move(first))), second_(digits(std::move(second))) {}

SlotMap::SlotMap(Axes first, const SlabSlots& slab)
    : first_(digits(std::move(first))), slab_(slab) {}

Index SlotMap::source_of(Index slot) const {
  if (!first_.empty()) slot = locate(first_, slot).to;
  if (slab_) {
    const Index within = slot % slab_->cols;
    slot += (backward_ ? slab_->column_in(within) : slab_->slot_of(within)) - within;
  }
  return second_.empty() ? slot : locate(second_, slot).to;
}

void SlotMap::reverse() {
  Axes first = digits(reversed(std::move(second_)));
  second_ = digits(reversed(std::move(first_)));
  first_ = std::move(first);
  backward_ = !backward_;
}

}  // namespace layout::detail::host
