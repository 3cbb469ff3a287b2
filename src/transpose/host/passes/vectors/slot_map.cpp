#include <layout/transpose/host/passes/vectors/slot_map.hpp>

#include <utility>

namespace layout::detail::host {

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
