#include <layout/transpose/host/chain_finder.hpp>
#include <layout/transpose/host/simd.hpp>
#include <layout/transpose/host/tuning.hpp>
#include <layout/transpose/host/vector_pass.hpp>

#include <array>
#include <new>
#include <thread>
#include <utility>

namespace layout::detail::host {
namespace {

Index flag_words(const VectorLayout& layout) {
  return layout.flags
             ? ceil_div(layout.slots * layout.pieces() * layout.flag_pitch, Claims::per_word)
             : 0;
}

/// Buffers for saved pieces, one a worker, each behind a line that says which piece it holds.
///
/// A worker fills its buffer when it opens a chain, and takes over the buffer it empties when it
/// closes one. So every worker has an empty buffer between chains.
class SavedPieces {
 public:
  static Index bytes_each(const VectorLayout& layout) {
    return cache_line + whole_lines(layout.piece_bytes);
  }

  SavedPieces(const VectorLayout& layout, std::byte* memory)
      : memory_(memory), pitch_(bytes_each(layout)), count_(layout.workers) {
    for (int buffer = 0; buffer < count_; ++buffer) new (memory + buffer * pitch_) Key(none);
  }

  std::byte* contents(int buffer) const { return memory_ + buffer * pitch_ + cache_line; }

  void publish(int buffer, Index offset) const {
    key(buffer).store(offset, std::memory_order_release);
  }

  /// Takes over the buffer that holds the piece from `offset`. The wait is short and cannot
  /// deadlock: its worker claimed the piece earlier, and copies in the order in which it claims.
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

bool reads_array(const Link& link) {
  return link.kind == Link::save || link.kind == Link::move;
}

/// Makes one worker's copies. The finder runs ahead, so that a source is first touched at both
/// ends, which translates its pages, and some links later prefetched whole.
void follow_chains(ChainFinder finder, const SavedPieces& saved, int buffer, std::byte* data,
                   const VectorLayout& layout) {
  const bool cached = layout.workers > 1 && layout.slots * layout.vector_bytes <=
                                                layout.workers * tuning::own_cache_bytes;
  constexpr std::size_t ring = 32;
  const auto near = static_cast<std::size_t>(
      std::clamp<Index>(tuning::move_lookahead_bytes / layout.piece_bytes, 1, ring / 2));
  const std::size_t far = near + tuning::touch_lookahead;
  std::array<Link, ring> queue;
  for (std::size_t at = 0; at < far; ++at) queue[at] = finder.next();

  for (std::size_t at = 0; queue[at % ring].kind != Link::end; ++at) {
    const Link& newest = queue[(at + far) % ring] = finder.next();
    if (reads_array(newest)) {
      prefetch(data + newest.from);
      prefetch(data + newest.from + newest.bytes - 1);
    }
    const Link& link = queue[at % ring];
    const Link& coming = queue[(at + near) % ring];
    const Later later{reads_array(coming) ? data + coming.from : saved.contents(buffer), cached};
    if (link.kind == Link::move) {
      copy_vector(data + link.from, data + link.to, link.bytes, later);
    } else if (link.kind == Link::save) {
      copy_vector(data + link.from, saved.contents(buffer), link.bytes, later);
      saved.publish(buffer, link.from);
    } else {
      buffer = saved.take(link.from, buffer);
      copy_vector(saved.contents(buffer), data + link.to, link.bytes, later);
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
    const Index most = std::min(tuning::piece_bytes, flags ? whole_lines(room / 2) : room);
    const Index piece = whole_lines(ceil_div(vector_bytes, ceil_div(vector_bytes, most)));
    VectorLayout layout{slots, vector_bytes, std::min(piece, vector_bytes), workers, flags};
    const Index spare = budget - layout.workspace_bytes();
    if (spare < 0) continue;
    if (flags && workers > 1) {
      const Index bits = 8 * std::min(spare - cache_line, workers * tuning::flag_bytes_per_worker);
      layout.flag_pitch = std::clamp<Index>(bits / (slots * layout.pieces()), 1, 8 * cache_line);
    }
    return layout;
  }
  return std::nullopt;
}

Index VectorLayout::workspace_bytes() const {
  return workers * SavedPieces::bytes_each(*this) + offset_table_bytes(flag_words(*this));
}

VectorPass::VectorPass(SlotMap map, const VectorLayout& layout)
    : map_(std::move(map)), layout_(layout) {}

void VectorPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const SavedPieces saved(layout_, workspace);
  Claims claims{reinterpret_cast<Claims::Word*>(workspace + layout_.workers *
                                                                SavedPieces::bytes_each(layout_))};
  const Index words = flag_words(layout_);
  for (Index word = 0; word < words; ++word) new (claims.flags + word) Claims::Word(0);

  workers.run("layout::vectors", layout_.workers, [&](int worker) {
    follow_chains(ChainFinder(map_, layout_, claims), saved, worker, data, layout_);
  });
}

std::string VectorPass::describe() const {
  return "move " + std::to_string(layout_.slots) + " vectors of " +
         std::to_string(layout_.vector_bytes) + " bytes along their cycles" +
         (layout_.flags ? "\n" : ", found by search\n");
}

}  // namespace layout::detail::host
