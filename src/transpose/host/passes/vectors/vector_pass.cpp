#include <layout/transpose/host/passes/vectors/chain_finder.hpp>
#include <layout/transpose/host/passes/vectors/vector_pass.hpp>
#include <layout/transpose/host/simd/simd.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <array>
#include <new>
#include <thread>
#include <utility>

namespace layout::detail::host {
namespace {

Index flag_words(const VectorLayout& layout) {
  return layout.flags
             ? ceil_div(layout.slots * layout.fragments() * layout.flag_pitch, Claims::per_word)
             : 0;
}

/// Buffers for saved fragments, one a worker, each behind a line that says which fragment it holds.
///
/// A worker fills its buffer when it opens a chain, and takes over the buffer it empties when it
/// closes one. So every worker has an empty buffer between chains.
class SavedFragments {
 public:
  static Index bytes_each(const VectorLayout& layout) {
    return cache_line + whole_lines(layout.fragment_bytes);
  }

  SavedFragments(const VectorLayout& layout, std::byte* memory)
      : memory_(memory), pitch_(bytes_each(layout)), count_(layout.workers) {
    for (int buffer = 0; buffer < count_; ++buffer) new (memory + buffer * pitch_) Key(none);
  }

  std::byte* contents(int buffer) const { return memory_ + buffer * pitch_ + cache_line; }

  void publish(int buffer, Index offset) const {
    key(buffer).store(offset, std::memory_order_release);
  }

  /// Takes over the buffer that holds the fragment from `offset`. The wait is short and cannot
  /// deadlock: its worker claimed the fragment earlier, and copies in the order in which it claims.
  int take(Index offset, int likely) const {
    int buffer = likely;
    while (key(buffer).load(std::memory_order_acquire) != offset) {
      buffer = (buffer + 1) % count_;
      if (buffer == likely) std::this_thread::yield();
    }
    key(buffer).store(none, std::memory_order_relaxed);
    return buffer;
  }

 private:
  using Key = std::atomic<Index>;
  static constexpr Index none = -1;

  Key& key(int buffer) const {
    return *std::launder(reinterpret_cast<Key*>(memory_ + buffer * pitch_));
  }

  std::byte* memory_;
  Index pitch_;
  int count_;
};

/// Some consecutive copies. Their sources are prefetched side by side, a line of each in turn, so
/// that the processor translates several pages at once.
class Links {
 public:
  static constexpr Index size = tuning::prefetched_vectors;

  const Link& operator[](Index k) const { return links_[k]; }

  /// `idle` is any buffer that is in cache, and stands in for a source outside the array.
  void set(Index k, const Link& link, const std::byte* data, const std::byte* idle,
           Index fragment) {
    links_[k] = link;
    const bool reads_array = link.kind == Link::save || link.kind == Link::move;
    // A short last fragment is prefetched with the end of the fragment before it.
    sources_[k] = reads_array ? data + link.from + link.bytes - fragment : idle;
  }

  template <bool Exclusive>
  [[gnu::always_inline]] void prefetch_lines(Range lines, Index fragment) const {
    for (Index line = lines.begin; line < lines.end; ++line) {
      const Index at = std::min(line * cache_line, fragment - 1);
      for (const std::byte* source : sources_) {
        Exclusive ? prefetch_to_write(source + at) : prefetch(source + at);
      }
    }
  }

 private:
  std::array<Link, size> links_;
  std::array<const std::byte*, size> sources_;
};

/// Makes one worker's copies. While some are made, the next are prefetched and those after them
/// are found.
void follow_chains(ChainFinder finder, const SavedFragments& saved, int buffer, std::byte* data,
                   const VectorLayout& layout, const Fusion& fusion) {
  const auto deliver = [&](const std::byte* from, const Link& link) {
    if (fusion.each) return fusion.convert(from, data + link.to, link.bytes);
    kernels()->copy_vector(from, data + link.to, link.bytes);
  };
  // Asking for lines to write saves a second trip to another core's cache.
  const bool cached = layout.workers > 1 && layout.slots * layout.vector_bytes <=
                                                layout.workers * tuning::own_cache_bytes();
  const Index fragment = layout.fragment_bytes;
  const Index lines = ceil_div(fragment - 1, cache_line) + 1;
  const Index slice = ceil_div(lines, Links::size);
  const std::byte* idle = saved.contents(buffer);
  std::array<Links, 3> rounds;
  Links* present = &rounds[0];
  Links* coming = &rounds[1];
  Links* found = &rounds[2];
  for (Links* links : {present, coming}) {
    for (Index k = 0; k < Links::size; ++k) links->set(k, finder.next(), data, idle, fragment);
  }

  for (;; found = std::exchange(present, std::exchange(coming, found))) {
    for (Index k = 0; k < Links::size; ++k) {
      const Link& link = (*present)[k];
      if (link.kind == Link::end) return;
      const Range part{k * slice, std::min((k + 1) * slice, lines)};
      cached ? coming->prefetch_lines<true>(part, fragment)
             : coming->prefetch_lines<false>(part, fragment);
      found->set(k, finder.next(), data, idle, fragment);
      if (link.kind == Link::move) {
        deliver(data + link.from, link);
      } else if (link.kind == Link::save) {
        kernels()->copy_vector(data + link.from, saved.contents(buffer), link.bytes);
        saved.publish(buffer, link.from);
      } else {
        buffer = saved.take(link.from, buffer);
        deliver(saved.contents(buffer), link);
      }
    }
  }
}

}  // namespace

std::optional<VectorLayout> VectorLayout::within(Index budget, Index slots, Index vector_bytes,
                                                 int workers) {
  const Index room = (budget / workers / cache_line - 1) * cache_line;
  if (room < cache_line) return std::nullopt;
  // Buffers leave half the budget to the flags, and take it all only when those cannot fit.
  for (const bool flags : {true, false}) {
    const Index most = std::min(tuning::fragment_bytes, flags ? whole_lines(room / 2) : room);
    const Index fragment = whole_lines(ceil_div(vector_bytes, ceil_div(vector_bytes, most)));
    VectorLayout layout{slots, vector_bytes, std::min(fragment, vector_bytes), workers, flags};
    const Index spare = budget - layout.workspace_bytes();
    if (spare < 0) continue;
    if (flags && workers > 1) {
      const Index bits = 8 * std::min(spare - cache_line, workers * tuning::flag_bytes_per_worker);
      layout.flag_pitch = std::clamp<Index>(bits / (slots * layout.fragments()), 1, 8 * cache_line);
    }
    return layout;
  }
  return std::nullopt;
}

Index VectorLayout::workspace_bytes() const {
  return workers * SavedFragments::bytes_each(*this) + offset_table_bytes(flag_words(*this));
}

void VectorPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const SavedFragments saved(layout_, workspace);
  Claims claims{reinterpret_cast<Claims::Word*>(
      workspace + layout_.workers * SavedFragments::bytes_each(layout_))};
  const Index words = flag_words(layout_);
  for (Index word = 0; word < words; ++word) new (claims.flags + word) Claims::Word(0);

  workers.run("layout::vectors", layout_.workers, [&](int worker) {
    const ChainFinder finder(map_, layout_, claims, static_cast<bool>(fusion_.each));
    follow_chains(finder, saved, worker, data, layout_, fusion_);
    fusion_.convert_rest(data, layout_.slots * layout_.vector_bytes, worker, layout_.workers);
  });
}

bool VectorPass::absorb(const Fusion& fusion) {
  if (layout_.fragment_bytes % fusion.element_bytes != 0) return false;
  fusion_ = fusion;
  return true;
}

std::string VectorPass::describe() const {
  return "move " + std::to_string(layout_.slots) + " vectors of " +
         std::to_string(layout_.vector_bytes) + " bytes along their cycles" +
         (layout_.flags ? "\n" : ", found by search\n");
}

}  // namespace layout::detail::host
