// Part of kernels.inl: exchanges of blocks across the diagonal, which transpose in place with no
// scratch tile.
//
// Each kind of block has an edge, and `exchange` reads the two blocks at (row, col) and (col, row)
// before it writes over either.

/// Visits the blocks of the upper tile row by row, or in the opposite order. On a diagonal tile it
/// takes those that it meets before the diagonal, which need only the rows visited so far.
template <class Blocks>
LAYOUT_NOINLINE void swap_blocks(const TilePair& pair, Lookahead& lookahead) {
  const TilePair m = pair;
  const Blocks blocks(m);
  const Index step = m.rightward ? -Blocks::edge : Blocks::edge;
  const Index block_rows = ceil_div(m.rows, Blocks::edge);
  const Index block_cols = ceil_div(m.cols, Blocks::edge);
  Index row = m.rightward ? (block_rows - 1) * Blocks::edge : 0;
  for (Index done = 0; done < block_rows; ++done, row += step) {
    Index col = m.rightward ? (block_cols - 1) * Blocks::edge : 0;
    for (Index left = m.diagonal ? done + 1 : block_cols; left > 0; --left, col += step) {
      blocks.exchange(row, col, lookahead);
    }
  }
}

/// Squares of elements shorter than a cache line, one element at a time.
template <class Element>
class ShortElements {
 public:
  static constexpr Index edge = tuning::element_block_edge;

  LAYOUT_INLINE explicit ShortElements(const TilePair& m) : m_(m) {}

  LAYOUT_INLINE void exchange(Index top, Index left, Lookahead& lookahead) const {
    const Index bytes = Element::size(m_.element_bytes);
    const Index stride = bytes + m_.gap_bytes;
    const Index rows = std::min(edge, m_.rows - top);
    const Index cols = std::min(edge, m_.cols - left);
    const bool diagonal = m_.diagonal && top == left;
    const bool rightward = m_.rightward;
    const Index step = rightward ? -1 : 1;
    std::byte* lower_from[edge] = {};
    std::byte* lower_to[edge] = {};
    for (Index col = 0; col < cols; ++col) {
      lower_from[col] = m_.lower.from[left + col] + top * stride;
      lower_to[col] = m_.lower.to[left + col] + top * stride;
    }
    for (Index row = rightward ? rows - 1 : 0; row >= 0 && row < rows; row += step) {
      const Index first = diagonal ? row : 0;
      const std::byte* upper_from = m_.upper.from[top + row] + left * stride;
      std::byte* upper_to = m_.upper.to[top + row] + left * stride;
      lookahead.advance(2 * (cols - first) * bytes);
      const Index end = rightward ? first - 1 : cols;
      for (Index col = rightward ? cols - 1 : first; col != end; col += step) {
        const Element upper(upper_from + col * stride, bytes);
        const Element lower(lower_from[col] + row * stride, bytes);
        lower.put(upper_to + col * stride, bytes);
        upper.put(lower_to[col] + row * stride, bytes);
      }
    }
  }

 private:
  const TilePair& m_;
};

struct SwapElements {
  static constexpr bool has_exact = true;

  template <class Element>
  static LAYOUT_INLINE void run(const TilePair& pair, Lookahead& lookahead) {
    swap_blocks<ShortElements<Element>>(pair, lookahead);
  }
};

/// Single elements of a cache line or more.
class LongElements {
 public:
  static constexpr Index edge = 1;

  LAYOUT_INLINE explicit LongElements(const TilePair& m) : m_(m) {}

  LAYOUT_INLINE void exchange(Index row, Index col, Lookahead& lookahead) const {
    const Index bytes = m_.element_bytes;
    const Index stride = bytes + m_.gap_bytes;
    const std::byte* upper_from = m_.upper.from[row] + col * stride;
    const std::byte* lower_from = m_.lower.from[col] + row * stride;
    std::byte* upper_to = m_.upper.to[row] + col * stride;
    std::byte* lower_to = m_.lower.to[col] + row * stride;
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
  const TilePair& m_;
};

/// Transposes a block into registers, where it waits while the opposite one takes its place.
template <Index Width, Index VectorBytes>
class HeldBlock {
 public:
  template <class From>
  LAYOUT_INLINE explicit HeldBlock(From from) {
    visit_transposed<Width, VectorBytes>(from, Hold{rows_});
  }

  template <class To>
  LAYOUT_INLINE void put(To to) const {
#pragma GCC unroll 16
    for (Index k = 0; k < edge; ++k) Row<Width>::put(rows_[k], Tag(), to[k]);
  }

  /// The same without its first `old_rows` and `old_cols`.
  template <class To>
  LAYOUT_INLINE void put_corner(To to, Index old_rows, Index old_cols) const {
    for (Index k = old_rows; k < edge; ++k) {
#if LAYOUT_VECTOR_BYTES == 64
      if constexpr (Width == Row<Width>::padded) {
        const auto old =
            hn::FirstN(Tag(), static_cast<std::size_t>(old_cols) * Width / sizeof(Lane<Width>));
        hn::BlendedStore(rows_[k], hn::Not(old), Tag(), reinterpret_cast<Lane<Width>*>(to[k]));
        continue;
      }
#endif
      std::byte row[VectorBytes];
      Row<Width>::put(rows_[k], Tag(), row);
      move_short<VectorBytes / 2>(row + old_cols * Width, to[k] + old_cols * Width,
                                  (edge - old_cols) * Width);
    }
  }

 private:
  using Tag = LaneTag<Row<Width>::padded, VectorBytes>;
  static constexpr Index edge = VectorBytes / Row<Width>::padded;

  struct Hold {
    hn::Vec<Tag>* rows;
    LAYOUT_INLINE void operator()(Index row, hn::Vec<Tag> vector) const { rows[row] = vector; }
  };

  hn::Vec<Tag> rows_[edge];
};

/// At the border: exchanges the whole blocks that end there, and writes only their new parts. The
/// upper one's first `old_rows` and `old_cols` belong to its neighbours.
template <Index Width, Index VectorBytes, class Block>
LAYOUT_INLINE void exchange_corners(Block upper_from, Block upper_to, Block lower_from,
                                    Block lower_to, Index old_rows, Index old_cols) {
  const HeldBlock<Width, VectorBytes> upper(upper_from);
  const HeldBlock<Width, VectorBytes> lower(lower_from);
  upper.put_corner(lower_to, old_cols, old_rows);
  lower.put_corner(upper_to, old_rows, old_cols);
}

/// Squares of one vector a row, transposed in registers.
template <Index Width, Index VectorBytes>
class RegisterBlocks {
 public:
  static constexpr Index edge = VectorBytes / Row<Width>::padded;

  LAYOUT_INLINE explicit RegisterBlocks(const TilePair& m)
      : m_(m),
        upper_from_(m.upper.from),
        upper_to_(m.upper.to),
        lower_from_(m.lower.from),
        lower_to_(m.lower.to) {}

  LAYOUT_INLINE void exchange(Index row, Index col, Lookahead& lookahead) const {
    constexpr Index block_bytes = edge * edge * Width;
    const bool diagonal = m_.diagonal && row == col;
    lookahead.advance(block_bytes);
    if (row + edge > m_.rows || col + edge > m_.cols) {
      if (!diagonal) lookahead.advance(block_bytes);
      return exchange_ragged(row, col);
    }
    const HeldBlock<Width, VectorBytes> held(upper_from_.at(row, col * Width));
    if (!diagonal) {
      lookahead.advance(block_bytes);
      transpose_block<Width, VectorBytes>(lower_from_.at(col, row * Width),
                                          upper_to_.at(row, col * Width));
    }
    held.put(lower_to_.at(col, row * Width));
  }

 private:
  LAYOUT_NOINLINE void exchange_ragged(Index row, Index col) const {
    const Index top = std::min(row, m_.rows - edge);
    const Index left = std::min(col, m_.cols - edge);
    exchange_corners<Width, VectorBytes>(
        upper_from_.at(top, left * Width), upper_to_.at(top, left * Width),
        lower_from_.at(left, top * Width), lower_to_.at(left, top * Width), row - top, col - left);
  }

  const TilePair& m_;
  BlockFinder<edge> upper_from_, upper_to_, lower_from_, lower_to_;
};

/// Whether the tiles of a pair stay where they are, and have the same pitch.
inline bool stays_at_one_pitch(const TilePair& m) {
  const auto is_at = [&](const Rows& rows, const std::byte* base) {
    return rows.offsets == nullptr && rows.base == base && rows.pitch == m.upper.from.pitch;
  };
  return is_at(m.upper.from, m.upper.to.base) && is_at(m.upper.to, m.upper.from.base) &&
         is_at(m.lower.from, m.lower.to.base) && is_at(m.lower.to, m.lower.from.base);
}

/// What swap_blocks does, in far fewer instructions, for such a pair in the caches.
template <Index Width>
LAYOUT_NOINLINE void swap_at_one_pitch(const TilePair& pair) {
  const TilePair m = pair;
  constexpr Index edge = vector_bytes / Width;
  const Index pitch = m.upper.from.pitch;
  for (Index row = 0; row < m.rows; row += edge) {
    const Index cols = m.diagonal ? std::min(row + edge, m.cols) : m.cols;
    const Index whole = row + edge <= m.rows ? cols / edge : 0;
    std::byte* upper = m.upper.from[row];
    std::byte* lower = m.lower.from.base + row * Width;
    for (Index left = whole; left > 0; --left, upper += vector_bytes, lower += edge * pitch) {
      const Index hidden = opaque(pitch);
      const HeldBlock<Width, vector_bytes> held(Rows{upper, hidden});
      if (upper != lower)
        transpose_block<Width, vector_bytes>(Rows{lower, hidden}, Rows{upper, hidden});
      held.put(Rows{lower, hidden});
    }
    for (Index col = whole * edge; col < cols; col += edge) {
      const Index top = std::min(row, m.rows - edge);
      const Index left = std::min(col, m.cols - edge);
      const Rows above{m.upper.from.base + top * pitch + left * Width, opaque(pitch)};
      const Rows below{m.lower.from.base + left * pitch + top * Width, above.pitch};
      exchange_corners<Width, vector_bytes>(above, above, below, below, row - top, col - left);
    }
  }
}

/// Uses the widest vectors that fit both sides, or returns false when none does.
template <Index Width, Index VectorBytes>
bool swap_in_blocks(const TilePair& pair, Lookahead& lookahead) {
  if (std::min(pair.rows, pair.cols) >= VectorBytes / Row<Width>::padded) {
    if constexpr (has_cached_kernel<Width, VectorBytes>) {
      if (lookahead.is_finished() && stays_at_one_pitch(pair)) {
        swap_at_one_pitch<Width>(pair);
        return true;
      }
    }
    swap_blocks<RegisterBlocks<Width, VectorBytes>>(pair, lookahead);
    return true;
  }
  if constexpr (VectorBytes > 16 && Width == Row<Width>::padded) {
    return swap_in_blocks<Width, VectorBytes / 2>(pair, lookahead);
  }
  return false;
}
