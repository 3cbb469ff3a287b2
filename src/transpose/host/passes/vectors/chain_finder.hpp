#pragma once

#include <layout/transpose/host/passes/vectors/vector_pass.hpp>
#include <layout/transpose/host/simd/lookahead.hpp>

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace layout::detail::host {

/// One copy in a chain. A chain opens by saving a fragment and closes by restoring a saved one.
struct Link {
  enum Kind { save, move, restore, end };
  Kind kind;
  Index from;  ///< The byte offset at which the fragment lay when the pass began.
  Index to;
  Index bytes;
};

/// What the workers of a VectorPass share to divide the fragments among them.
struct Claims {
  using Word = std::atomic<std::uint64_t>;
  static constexpr Index per_word = 64;

  Word* flags;
  std::atomic<Index> next_word{0};
};

/// Lists one worker's copies, claiming each fragment as it goes. It never touches the data.
class ChainFinder {
 public:
  /// With `lists_fixed`, a fragment that stays is listed as a move onto itself.
  ChainFinder(const SlotMap& map, const VectorLayout& layout, Claims& claims, bool lists_fixed)
      : map_(map),
        layout_(layout),
        fragments_(layout.fragments()),
        by_fragments_(fragments_),
        between_gaps_(layout.slots_between_gaps),
        claims_(claims),
        lists_fixed_(lists_fixed) {}

  Link next() {
    if (hole_ < 0) return open();
    const Index source = source_;
    // Only its own hole ever asks for a fragment, so one that is taken must have opened a chain.
    const bool free = layout_.flags ? claim(source * fragments_ + fragment_) : source != start_;
    const Link link{free ? Link::move : Link::restore, offset(source), offset(hole_), bytes()};
    hole_ = -1;
    if (free) leave_hole(source);
    return link;
  }

 private:
  Link open() {
    while (candidate_ < last_candidate_ || take_candidates()) {
      const Index item = candidate_++;
      if (layout_.flags && is_claimed(item)) continue;
      start_ = item / by_fragments_;
      fragment_ = item - start_ * fragments_;
      if (map_.source_of(start_) == start_) {
        if (!lists_fixed_) continue;
        return {Link::move, offset(start_), offset(start_), bytes()};
      }
      if (layout_.flags ? !claim(item) : !leads_its_cycle(start_)) continue;
      leave_hole(start_);
      return {Link::save, offset(start_), 0, bytes()};
    }
    return {Link::end, 0, 0, 0};
  }

  /// The next claim is known a whole copy ahead, which hides the fetch of its flag from another
  /// core.
  void leave_hole(Index slot) {
    hole_ = slot;
    source_ = map_.source_of(slot);
    if (layout_.flags) prefetch_to_write(&word(source_ * fragments_ + fragment_));
  }

  bool take_candidates() {
    if (exhausted_) return false;
    candidate_ = claims_.next_word.fetch_add(1, std::memory_order_relaxed) * Claims::per_word;
    last_candidate_ = std::min(candidate_ + Claims::per_word, layout_.slots * fragments_);
    exhausted_ = candidate_ >= last_candidate_;
    return !exhausted_;
  }

  std::uint64_t bit(Index item) const {
    return std::uint64_t{1} << (item * layout_.flag_pitch % Claims::per_word);
  }
  Claims::Word& word(Index item) const {
    return claims_.flags[item * layout_.flag_pitch / Claims::per_word];
  }

  bool is_claimed(Index item) const {
    return (word(item).load(std::memory_order_relaxed) & bit(item)) != 0;
  }

  bool claim(Index item) {
    const std::uint64_t mask = bit(item);
    if (layout_.workers == 1) {
      // A locked instruction would wait for the stores of the copy before it.
      const std::uint64_t flags = word(item).load(std::memory_order_relaxed);
      word(item).store(flags | mask, std::memory_order_relaxed);
      return (flags & mask) == 0;
    }
    return (word(item).fetch_or(mask, std::memory_order_relaxed) & mask) == 0;
  }

  bool leads_its_cycle(Index slot) const {
    Index other = map_.source_of(slot);
    while (other > slot) other = map_.source_of(other);
    return other == slot;
  }

  Index offset(Index slot) const {
    const Index gaps = layout_.gap_bytes == 0 ? 0 : slot / between_gaps_ * layout_.gap_bytes;
    return slot * layout_.vector_bytes + gaps + fragment_ * layout_.fragment_bytes;
  }

  Index bytes() const {
    return std::min(layout_.fragment_bytes,
                    layout_.vector_bytes - fragment_ * layout_.fragment_bytes);
  }

  const SlotMap& map_;
  VectorLayout layout_;
  Index fragments_;
  Divisor<Index> by_fragments_;
  Divisor<Index> between_gaps_;
  Claims& claims_;
  bool lists_fixed_;
  Index candidate_ = 0;
  Index last_candidate_ = 0;
  bool exhausted_ = false;
  Index start_ = 0;
  Index fragment_ = 0;
  Index hole_ = -1;
  Index source_ = 0;
};

}  // namespace layout::detail::host
