// Part of kernels.inl: exchanges of mirrored blocks, which transpose in place with no scratch tile.
//
// Each kind of block has an edge, and `exchange` reads the two blocks at (row, col) and (col, row)
// before it writes over either.

/// Visits the blocks of the upper tile row by row, or in the opposite order. On a diagonal tile it
/// takes those that it meets before the diagonal, which need only the rows visited so far.
template <class Blocks>
LAYOUT_NOINLINE void swap_blocks(const Mirror& mirror, Lookahead& lookahead) {
  const Mirror m = mirror;
  const Blocks blocks(m);
  const Index step = m.backward ? -Blocks::edge : Blocks::edge;
  const Index block_rows = ceil_div(m.rows, Blocks::edge);
  const Index block_cols = ceil_div(m.cols, Blocks::edge);
  Index row = m.backward ? (block_rows - 1) * Blocks::edge : 0;
  for (Index done = 0; done < block_rows; ++done, row += step) {
    Index col = m.backward ? (block_cols - 1) * Blocks::edge : 0;
    for (Index left = m.diagonal ? done + 1 : block_cols; left > 0; --left, col += step) {
      blocks.exchange(row, col, lookahead);
    }
  }
}

/// Squares of elements of Width to 2 x Width bytes, each as two words that may overlap.
template <Index Width>
class ShortElements {
 public:
  static constexpr Index edge = 16;

  LAYOUT_INLINE explicit ShortElements(const Mirror& m) : m_(m) {}

  LAYOUT_INLINE void exchange(Index top, Index left, Lookahead& lookahead) const {
    const Index bytes = m_.element_bytes;
    const Index rows = std::min(edge, m_.rows - top);
    const Index cols = std::min(edge, m_.cols - left);
    const bool diagonal = m_.diagonal && top == left;
    const bool backward = m_.backward;
    const Index step = backward ? -1 : 1;
    std::byte* lower_from[edge] = {};
    std::byte* lower_to[edge] = {};
    for (Index col = 0; col < cols; ++col) {
      lower_from[col] = m_.lower.from[left + col] + top * bytes;
      lower_to[col] = m_.lower.to[left + col] + top * bytes;
    }
    for (Index row = backward ? rows - 1 : 0; row >= 0 && row < rows; row += step) {
      const Index first = diagonal ? row : 0;
      const std::byte* upper_from = m_.upper.from[top + row] + left * bytes;
      std::byte* upper_to = m_.upper.to[top + row] + left * bytes;
      lookahead.advance(2 * (cols - first) * bytes);
      const Index end = backward ? first - 1 : cols;
      for (Index col = backward ? cols - 1 : first; col != end; col += step) {
        Ends upper;
        Ends lower;
        take(upper_from + col * bytes, upper, bytes);
        take(lower_from[col] + row * bytes, lower, bytes);
        put(lower, upper_to + col * bytes, bytes);
        put(upper, lower_to[col] + row * bytes, bytes);
      }
    }
  }

 private:
  using Ends = std::byte[2][Width];

  static LAYOUT_INLINE void take(const std::byte* from, Ends& held, Index bytes) {
    move<Width>(from, held[0]);
    move<Width>(from + bytes - Width, held[1]);
  }

  static LAYOUT_INLINE void put(const Ends& held, std::byte* to, Index bytes) {
    move<Width>(held[0], to);
    move<Width>(held[1], to + bytes - Width);
  }

  const Mirror& m_;
};

/// Single elements of a cache line or more.
class LongElements {
 public:
  static constexpr Index edge = 1;

  LAYOUT_INLINE explicit LongElements(const Mirror& m) : m_(m) {}

  LAYOUT_INLINE void exchange(Index row, Index col, Lookahead& lookahead) const {
    const Index bytes = m_.element_bytes;
    const std::byte* upper_from = m_.upper.from[row] + col * bytes;
    const std::byte* lower_from = m_.lower.from[col] + row * bytes;
    std::byte* upper_to = m_.upper.to[row] + col * bytes;
    std::byte* lower_to = m_.lower.to[col] + row * bytes;
    // The last line overlaps the one before it, so it is read first.
    const Index last = bytes - cache_line;
    alignas(cache_line) std::byte held[3][cache_line];
    move<cache_line>(upper_from + last, held[0]);
    move<cache_line>(lower_from + last, held[1]);
    for (Index at = 0; at < last; at += cache_line) {
      lookahead.advance(2 * cache_line);
      move<cache_line>(upper_from + at, held[2]);
      move<cache_line>(lower_from + at, upper_to + at);
      move<cache_line>(held[2], lower_to + at);
    }
    lookahead.advance(2 * (last % cache_line == 0 ? cache_line : 0));
    move<cache_line>(held[1], upper_to + last);
    move<cache_line>(held[0], lower_to + last);
  }

 private:
  const Mirror& m_;
};

/// Squares of one vector a row, transposed in registers.
template <Index Width, Index VectorBytes>
class RegisterBlocks {
 public:
  static constexpr Index edge = VectorBytes / Row<Width>::padded;
  static constexpr Index row_bytes = edge * Width;

  LAYOUT_INLINE explicit RegisterBlocks(const Mirror& m)
      : m_(m),
        upper_from_(m.upper.from),
        upper_to_(m.upper.to),
        lower_from_(m.lower.from),
        lower_to_(m.lower.to) {}

  LAYOUT_INLINE void exchange(Index row, Index col, Lookahead& lookahead) const {
    constexpr Index block_bytes = edge * row_bytes;
    const bool diagonal = m_.diagonal && row == col;
    lookahead.advance(block_bytes);
    if (row + edge > m_.rows || col + edge > m_.cols) {
      if (!diagonal) lookahead.advance(block_bytes);
      return exchange_ragged(row, col);
    }
    alignas(cache_line) std::byte held[block_bytes];
    transpose_block<Width, VectorBytes>(upper_from_.at(row, col * Width), Packed{held});
    if (!diagonal) {
      lookahead.advance(block_bytes);
      transpose_block<Width, VectorBytes>(lower_from_.at(col, row * Width),
                                          upper_to_.at(row, col * Width));
    }
    const BlockRows to = lower_to_.at(col, row * Width);
#pragma GCC unroll 16
    for (Index k = 0; k < edge; ++k) move<row_bytes>(held + k * row_bytes, to[k]);
  }

 private:
  struct Packed {
    std::byte* base;
    LAYOUT_INLINE std::byte* operator[](Index row) const { return base + row * row_bytes; }
  };

  /// At the border: transposes the whole blocks that end there, and writes only their new parts.
  LAYOUT_NOINLINE void exchange_ragged(Index row, Index col) const {
    const Index top = std::min(row, m_.rows - edge);
    const Index left = std::min(col, m_.cols - edge);
    alignas(cache_line) std::byte upper[edge * row_bytes];
    alignas(cache_line) std::byte lower[edge * row_bytes];
    take_block(upper_from_.at(top, left * Width), upper);
    take_block(lower_from_.at(left, top * Width), lower);
    put_corner(upper, lower_to_.at(left, top * Width), col - left, (row - top) * Width);
    put_corner(lower, upper_to_.at(top, left * Width), row - top, (col - left) * Width);
  }

  static LAYOUT_NOINLINE void take_block(BlockRows from, std::byte* block) {
    transpose_block<Width, VectorBytes>(from, Packed{block});
  }

  static LAYOUT_NOINLINE void put_corner(const std::byte* block, BlockRows to, Index row,
                                         Index offset) {
    for (; row < edge; ++row) {
      move_short(block + row * row_bytes + offset, to[row] + offset, row_bytes - offset);
    }
  }

  const Mirror& m_;
  BlockFinder<edge> upper_from_, upper_to_, lower_from_, lower_to_;
};

/// Uses the widest vectors that fit both sides, or returns false when none does.
template <Index Width, Index VectorBytes>
bool swap_in_registers(const Mirror& mirror, Lookahead& lookahead) {
  if (std::min(mirror.rows, mirror.cols) >= VectorBytes / Row<Width>::padded) {
    swap_blocks<RegisterBlocks<Width, VectorBytes>>(mirror, lookahead);
    return true;
  }
  if constexpr (VectorBytes > 16 && Width == Row<Width>::padded) {
    return swap_in_registers<Width, VectorBytes / 2>(mirror, lookahead);
  }
  return false;
}
