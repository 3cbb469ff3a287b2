#include <layout/mpi/detail/inplace/page_pool.hpp>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace layout::mpi::detail {
namespace {

Index written_pages(const PagePool::Sizes& sizes) {
  return ceil_div(sizes.several_sweeps ? sizes.capacity() : sizes.result_bytes, sizes.page_bytes);
}

Index all_slots(const PagePool::Sizes& sizes) {
  return ceil_div(sizes.capacity(), sizes.page_bytes) + sizes.spare_slots;
}

}  // namespace

Index PagePool::Sizes::table_bytes() const {
  return Index{sizeof(Slot)} *
         ((several_sweeps ? 2 : 1) * written_pages(*this) + all_slots(*this) + loose_pages + wave);
}

PagePool::PagePool(const Sizes& sizes, Porter& porter)
    : sizes_(sizes),
      porter_(porter),
      whole_slots_(static_cast<Slot>(sizes.capacity() / sizes.page_bytes)),
      first_spare_(static_cast<Slot>(ceil_div(sizes.capacity(), sizes.page_bytes))),
      result_pages_(static_cast<Slot>(ceil_div(sizes.result_bytes, sizes.page_bytes))),
      read_(static_cast<std::size_t>(sizes.several_sweeps ? written_pages(sizes) : 0)),
      written_(static_cast<std::size_t>(written_pages(sizes))),
      states_(static_cast<std::size_t>(all_slots(sizes))),
      loose_places_(static_cast<std::size_t>(sizes.loose_pages)) {
  holes_.reserve(static_cast<std::size_t>(sizes.wave));
}

void PagePool::start(std::byte* storage, std::byte* spare_slots) {
  storage_ = storage;
  spare_slots_ = spare_slots;
  vacant_ = none;
  next_spare_ = first_spare_;
  sweeps_ = 0;
  for (Slot slot = first_spare_; slot-- > 0;) {
    state_of(slot) = static_cast<std::int32_t>(bytes_of(slot, sizes_.source_bytes));
    if (state_of(slot) == 0) vacate(slot);
  }
}

void PagePool::begin_sweep(Index bytes, bool last) {
  if (sweeps_++ > 0) read_.swap(written_);
  std::fill(written_.begin(), written_.end(), none);
  written_bytes_ = bytes;
  last_sweep_ = last;
}

const std::byte* PagePool::source(Index offset) const {
  if (source_is_in_order()) return storage_ + offset;
  return address(read_[static_cast<std::size_t>(offset / sizes_.page_bytes)]) +
         offset % sizes_.page_bytes;
}

// A page takes its home if it can, or else the slot freed last, which is likeliest to be in cache.
// Nothing reads the last array, so there a slot may keep its link in the list of vacant ones.
std::byte* PagePool::destination(Index offset) {
  const auto page = static_cast<Slot>(offset / sizes_.page_bytes);
  Slot& slot = slot_of(page);
  if (slot == none && must_get_home(page) && state_of(page) < 0) slot = page;
  if (slot == none) {
    const Slot vacant = take_vacant();
    slot = vacant != none ? vacant : take_spare();
    state_of(slot) = static_cast<std::int32_t>(bytes_of(page, written_bytes_));
  }
  return address(slot) + offset % sizes_.page_bytes;
}

void PagePool::release(Index offset, Index bytes) {
  const Index page = offset / sizes_.page_bytes;
  Slot slot =
      source_is_in_order() ? static_cast<Slot>(page) : read_[static_cast<std::size_t>(page)];
  if ((state_of(slot) -= static_cast<std::int32_t>(bytes)) > 0) return;
  // The home was read a moment ago, so this saves the trip to memory that settling would take.
  if (must_get_home(slot) && slot_of(slot) != none) fill(slot, slot);
  vacate(slot);
}

void PagePool::settle() {
  place_loose_pages();
  // The storage's short last slot was never vacant, but it may be the last page's home.
  if (result_pages_ > whole_slots_ && slot_of(whole_slots_) != whole_slots_) {
    holes_.push_back(whole_slots_);
  }
  // Opening a cycle takes a slot that is nobody's home. If none is vacant now, one will be soon.
  if (next_spare_ < static_cast<Slot>(states_.size())) vacate(take_spare());
  const auto is_home = [this](Slot slot) { return slot < result_pages_; };
  for (Slot lodger = 0; vacant_ != none || !holes_.empty(); porter_.flush()) {
    while (vacant_ != none && static_cast<Index>(holes_.size()) < sizes_.wave) {
      if (const Slot slot = take_vacant(); slot != none) holes_.push_back(slot);
    }
    auto hole = std::partition(holes_.begin(), holes_.end(), is_home);
    std::for_each(holes_.begin(), hole, [this](Slot& home) { fill(home, home); });
    if (vacant_ != none) {
      if (hole != holes_.end()) holes_.erase(hole + 1, holes_.end());
      continue;
    }
    // A hole that is nobody's home takes a page out of another's home. That cuts cycles open, and
    // cuts long chains into many that advance side by side.
    for (; hole != holes_.end(); ++hole) {
      while (is_home(lodger) && (slot_of(lodger) == lodger || !is_home(slot_of(lodger)))) ++lodger;
      if (!is_home(lodger)) break;
      fill(*hole, lodger);
    }
    holes_.erase(hole, holes_.end());
  }
}

/// A loose page stays where it is if it may, and the others are promised the places that are left.
/// From here on each goes by the number of its place.
void PagePool::place_loose_pages() {
  const auto count = static_cast<Slot>(loose_places_.size());
  for (Slot page = 0; page < count; ++page) {
    loose_places_[static_cast<std::size_t>(page)] = std::exchange(slot_of(page), none);
  }
  for (const Slot place : loose_places_) {
    if (place < count) slot_of(place) = place;
  }
  Slot left = 0;
  for (Slot& place : loose_places_) {
    if (place < count) continue;
    while (slot_of(left) != none) ++left;
    slot_of(left) = std::exchange(place, left);
  }
}

/// Moves a page of the result into a hole. The slot that it leaves becomes the hole.
void PagePool::fill(Slot& hole, Slot page) {
  porter_.move(address(hole), address(slot_of(page)), bytes_of(page, sizes_.result_bytes));
  std::swap(hole, slot_of(page));
}

std::byte* PagePool::address(Slot slot) const {
  return slot < first_spare_ ? storage_ + slot * sizes_.page_bytes
                             : spare_slots_ + (slot - first_spare_) * sizes_.page_bytes;
}

Index PagePool::bytes_of(Slot page, Index array_bytes) const {
  return std::clamp<Index>(array_bytes - page * sizes_.page_bytes, 0, sizes_.page_bytes);
}

bool PagePool::must_get_home(Slot page) const {
  return last_sweep_ && page >= sizes_.loose_pages && page < result_pages_;
}

void PagePool::vacate(Slot slot) {
  if (slot >= whole_slots_ && slot < first_spare_) return;
  state_of(slot) = -2 - std::exchange(vacant_, slot);
}

PagePool::Slot PagePool::take_vacant() {
  while (vacant_ != none) {
    const Slot slot = std::exchange(vacant_, -2 - state_of(vacant_));
    if (!must_get_home(slot) || slot_of(slot) != slot) return slot;
  }
  return none;
}

PagePool::Slot PagePool::take_spare() {
  if (next_spare_ == static_cast<Slot>(states_.size())) {
    // Footprint::pool proves that this cannot happen. Going on would overwrite other memory.
    std::fputs("layout::mpi: internal error: the exchange ran out of spare pages.\n", stderr);
    std::abort();
  }
  return next_spare_++;
}

}  // namespace layout::mpi::detail
