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
/// than the first.
inline void prefetch(const std::byte* address) {
  __builtin_prefetch(address, 0, 2);
}

/// Prefetches the next tile a little at a time, so that memory is busy while this tile is worked on
/// in cache. Every tile is handled twice, into scratch and out, so two bytes of work earn one byte.
class Lookahead {
 public:
  Lookahead() = default;
  explicit Lookahead(const Region& next) : next_(next) {}

  void advance(Index bytes_of_work) {
    for (credit_ += bytes_of_work; credit_ > 0; credit_ -= 2 * cache_line) {
      if (line_ >= row_end_ && !start_row()) return;
      prefetch(line_);
      line_ += cache_line;
    }
  }

 private:
  bool start_row() {
    if (row_ == next_.count) return false;
    const std::byte* row = next_.rows[row_++];
    line_ = row - reinterpret_cast<std::uintptr_t>(row) % cache_line;
    row_end_ = row + next_.bytes;
    return true;
  }

  const std::byte* line_ = nullptr;
  const std::byte* row_end_ = nullptr;
  Index credit_ = 0;
  Index row_ = 0;
  Region next_;
};

}  // namespace layout::detail::host
