#pragma once
// The cycles of a transpose whose extents are known at compile time.

#include <layout/transpose/base/portable.hpp>

#include <cstddef>
#include <utility>

namespace layout::detail {

/// Where transposing a row-major rows x cols matrix sends the element at `position`.
template <class Integer>
LAYOUT_FUNCTION constexpr Integer transposed_position(Integer position, Integer rows,
                                                      Integer cols) {
  return position % cols * rows + position / cols;
}

struct Cycle {
  unsigned leader = 0;  ///< Its lowest position.
  unsigned length = 0;
};

template <unsigned Rows, unsigned Cols>
struct CycleTable {
  Cycle moving[Rows * Cols / 2 + 1] = {};
  unsigned moving_count = 0;

  constexpr CycleTable() {
    bool seen[Rows * Cols] = {};
    for (unsigned leader = 0; leader < Rows * Cols; ++leader) {
      unsigned length = 0;
      for (unsigned at = leader; !seen[at]; at = transposed_position(at, Rows, Cols)) {
        seen[at] = true;
        ++length;
      }
      if (length > 1) moving[moving_count++] = {leader, length};
    }
  }
};

/// The table exists only in the compiler: code gets its entries as constants.
template <unsigned Rows, unsigned Cols>
struct FixedCycles {
  static constexpr CycleTable<Rows, Cols> table{};
  static constexpr unsigned count = table.moving_count;

  template <unsigned K>
  static constexpr unsigned leader = table.moving[K].leader;
  template <unsigned K>
  static constexpr unsigned length = table.moving[K].length;
};

/// Each position is filled from the one that a transpose of the result would send it to.
template <unsigned Rows, unsigned Cols, class T>
LAYOUT_FUNCTION void follow_cycle(T* data, std::size_t spacing, unsigned leader, unsigned length) {
  const T held = data[leader * spacing];
  unsigned at = leader;
  for (unsigned moved = 1; moved < length; ++moved) {
    const unsigned from = transposed_position(at, Cols, Rows);
    data[at * spacing] = data[from * spacing];
    at = from;
  }
  data[at * spacing] = held;
}

template <unsigned Rows, unsigned Cols, class T, unsigned... K>
LAYOUT_FUNCTION void follow_cycles([[maybe_unused]] T* data, [[maybe_unused]] std::size_t spacing,
                                   std::integer_sequence<unsigned, K...> /*cycles*/) {
  using Cycles = FixedCycles<Rows, Cols>;
  // A list, since compilers limit a fold to a few hundred terms.
  [[maybe_unused]] const bool in_order[] = {
      true, (follow_cycle<Rows, Cols>(data, spacing, Cycles::template leader<K>,
                                      Cycles::template length<K>),
             true)...};
}

}  // namespace layout::detail
