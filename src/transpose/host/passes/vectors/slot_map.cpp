#include <layout/transpose/host/passes/vectors/slot_map.hpp>

#include <utility>

namespace layout::detail::host {

SlotMap::SlotMap(Axes first, Axes second) : first_(std::move(first)), second_(std::move(second)) {}

SlotMap::SlotMap(Axes first, const SlabSlots& slab)
    : first_(std::move(first)), slab_(slab), second_(Axes()) {}

SlotMap::SlotMap(Axes first, SpreadSlots spread)
    : first_(std::move(first)), spread_(std::move(spread)), second_(Axes()) {}

Index SlotMap::source_of(Index slot) const {
  slot = first_.permuted(slot);
  if (slab_) {
    const Index start = slot / slab_->cols() * slab_->cols().value();
    slot = start + (inverse_ ? slab_->column_in(slot - start) : slab_->slot_of(slot - start));
  }
  if (spread_) slot = inverse_ ? spread_->column_in(slot) : spread_->slot_of(slot);
  slot = second_.permuted(slot);
  if (pages_ == nullptr) return slot;
  const Index page = slot / pages_->slots_each;
  if (page >= pages_->count) return slot;
  return slot + (pages_->places[page] - page) * pages_->slots_each.value();
}

void SlotMap::reverse() {
  first_ = std::exchange(second_, first_.reversed()).reversed();
  inverse_ = !inverse_;
}

}  // namespace layout::detail::host
