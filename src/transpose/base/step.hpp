#pragma once

#include <cstddef>
#include <cstdint>

namespace layout::detail {

using Index = std::int64_t;

/// One batched transpose: [batch][rows][cols][inner] becomes [batch][cols][rows][inner].
struct Step {
  Index batch;
  Index rows;
  Index cols;
  Index inner_bytes;

  constexpr Index bytes() const { return batch * rows * cols * inner_bytes; }
};

constexpr Index ceil_div(Index value, Index divisor) {
  return (value + divisor - 1) / divisor;
}

constexpr Index round_up(Index value, Index multiple) {
  return ceil_div(value, multiple) * multiple;
}

inline constexpr Index cache_line = 64;

/// Workspace is handed out in whole cache lines, so that no two workers share one.
constexpr Index whole_lines(Index bytes) {
  return round_up(bytes, cache_line);
}

}  // namespace layout::detail
