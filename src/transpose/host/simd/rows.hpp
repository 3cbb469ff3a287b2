#pragma once

#include <layout/transpose/base/step.hpp>

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace layout::detail::host {

constexpr Index offset_table_bytes(Index rows) {
  return whole_lines(rows * static_cast<Index>(sizeof(Index)));
}

/// A row pitch for scratch: an odd number of cache lines, so that a column spreads over all sets.
constexpr Index padded_pitch(Index row_bytes) {
  return row_bytes < 4 * cache_line ? row_bytes : whole_lines(row_bytes) | cache_line;
}

inline bool starts_line(const std::byte* address) {
  return reinterpret_cast<std::uintptr_t>(address) % cache_line == 0;
}

/// Where the rows of a tile lie: at a constant pitch, or with a pitch of 0 at the offsets in a
/// table.
struct Rows {
  std::byte* base = nullptr;
  Index pitch = 0;
  const Index* offsets = nullptr;

  std::byte* operator[](Index row) const {
    return base + (offsets != nullptr ? offsets[row] : row * pitch);
  }

  /// The rows from this one on.
  Rows after(Index row) const {
    return offsets != nullptr ? Rows{base, 0, offsets + row} : Rows{base + row * pitch, pitch};
  }
};

/// `count` rows of `bytes` bytes each.
struct Region {
  Rows rows;
  Index count = 0;
  Index bytes = 0;
};

/// Copies between places that may overlap: from `from` to `to`, or with `backward` the other way.
inline void move_bytes(std::byte* from, std::byte* to, Index bytes, bool backward) {
  if (from == to) return;
  std::memmove(backward ? from : to, backward ? to : from, static_cast<std::size_t>(bytes));
}

}  // namespace layout::detail::host
