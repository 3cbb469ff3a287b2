#pragma once

#include <layout/transpose/step.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::detail::host {

inline constexpr Index cache_line = 64;

constexpr Index whole_lines(Index bytes) {
  return round_up(bytes, cache_line);
}

constexpr Index offset_table_bytes(Index rows) {
  return whole_lines(rows * static_cast<Index>(sizeof(Index)));
}

/// A row pitch for scratch: an odd number of cache lines, so that a column spreads over all sets.
constexpr Index padded_pitch(Index row_bytes) {
  return row_bytes < 4 * cache_line ? row_bytes : whole_lines(row_bytes) | cache_line;
}

/// Where the rows of a tile lie: at a constant pitch, or at the offsets in a table.
struct Rows {
  std::byte* base = nullptr;
  Index pitch = 0;
  const Index* offsets = nullptr;

  std::byte* operator[](Index row) const {
    return base + (offsets != nullptr ? offsets[row] : row * pitch);
  }
};

/// `count` rows of `bytes` bytes each.
struct Region {
  Rows rows;
  Index count = 0;
  Index bytes = 0;
};

/// Starts to load a cache line into the second-level cache, which can wait for more lines at once
/// than the first. GCC takes a function that only prefetches to have no effect, and may drop calls
/// that it has not yet inlined.
[[gnu::always_inline]] inline void prefetch(const std::byte* address) {
  __builtin_prefetch(address, 0, 2);
}

/// Starts to take a cache line away from the other cores.
[[gnu::always_inline]] inline void prefetch_to_write(const void* address) {
#ifdef __x86_64__
  // Compilers emit this only under a -march flag, though x86-64 processors without it ignore it.
  asm("prefetchw (%0)" : : "r"(address));
#else
  __builtin_prefetch(address, 1);
#endif
}

/// Prefetches the next tile a little at a time, so that memory is busy while this tile is worked on
/// in cache.
class Lookahead {
 public:
  /// How often each byte of the present tile is handled: twice if it goes through scratch.
  enum Pace { once = 1, twice = 2 };

  Lookahead() = default;
  /// `then`, if given, is prefetched after `next` and must outlive this.
  explicit Lookahead(const Region& next, Pace pace = twice, const Region* then = nullptr)
      : work_a_line_(pace * cache_line), next_(next), then_(then) {}

  [[gnu::always_inline]] void advance(Index bytes_of_work) {
    constexpr Index burst = 4;
    for (credit_ += bytes_of_work; credit_ > 0;) {
      if (row_end_ - line_ > (burst - 1) * cache_line) {
        for (Index k = 0; k < burst; ++k) prefetch(line_ + k * cache_line);
        line_ += burst * cache_line;
        credit_ -= burst * work_a_line_;
        continue;
      }
      for (; line_ < row_end_; line_ += cache_line, credit_ -= work_a_line_) prefetch(line_);
      if (!start_row()) return;
    }
  }

 private:
  [[gnu::always_inline]] bool start_row() {
    if (row_ == next_.count) {
      if (then_ == nullptr) return false;
      next_ = *then_;
      then_ = nullptr;
      row_ = 0;
    }
    const std::byte* row = next_.rows[row_++];
    line_ = row - reinterpret_cast<std::uintptr_t>(row) % cache_line;
    row_end_ = row + next_.bytes;
    credit_ += work_a_line_;  // A row may touch one line more than its length pays for.
    return true;
  }

  const std::byte* line_ = nullptr;
  const std::byte* row_end_ = nullptr;
  Index credit_ = 0;
  Index work_a_line_ = cache_line;
  Index row_ = 0;
  Region next_;
  const Region* then_ = nullptr;
};

}  // namespace layout::detail::host
