#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/host/passes/vectors/digits.hpp>
#include <layout/transpose/host/passes/vectors/slab_slots.hpp>
#include <layout/transpose/host/passes/vectors/spread_slots.hpp>

#include <cstdint>
#include <optional>
#include <utility>

namespace layout::detail::host {

/// An array whose first `count` pages lie in each other's places: page k at `places[k]`.
struct Pages {
  const std::int32_t* places = nullptr;
  Index count = 0;
  Divisor<Index> slots_each{1};
};

/// For an array cut into equal slots: which slot holds the vector that belongs in a given one.
///
/// It is a permutation of an index's mixed-radix digits, followed by whatever the pass before did:
/// another such permutation after a TilePass, SlabSlots after a SlabPass, or SpreadSlots
/// after a SpreadPass.
class SlotMap {
 public:
  /// Each set of axes maps an index with the digit weights `from` to one with the weights `to`.
  explicit SlotMap(Axes first, Axes second = {})
      : first_(std::move(first)), second_(std::move(second)) {}
  SlotMap(Axes first, const SlabSlots& slab) : first_(std::move(first)), slab_(slab) {}
  SlotMap(Axes first, SpreadSlots spread) : first_(std::move(first)), spread_(std::move(spread)) {}

  bool is_identity() const { return first_.empty() && second_.empty() && !slab_ && !spread_; }

  Index source_of(Index slot) const;

  void reverse();

  /// Also takes the vectors out of `pages`, which must outlive the map. It cannot be reversed then.
  void read_from(const Pages& pages) { pages_ = &pages; }

 private:
  Digits first_;
  std::optional<SlabSlots> slab_;
  std::optional<SpreadSlots> spread_;
  Digits second_{Axes()};
  const Pages* pages_ = nullptr;
  bool inverse_ = false;
};

}  // namespace layout::detail::host
