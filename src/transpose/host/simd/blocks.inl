// Part of kernels.inl: transposes of square blocks in registers, one register a row.
//
// Shuffles are cheap within a 16-byte part of a register. So the small squares that lie in one part
// are transposed first, and then whole parts trade places. With 4 x 4 doubles in 32 bytes:
//
//   a0 a1 | a2 a3        a0 b0 | a2 b2        a0 b0 | c0 d0
//   b0 b1 | b2 b3   ->   a1 b1 | a3 b3   ->   a1 b1 | c1 d1
//   c0 c1 | c2 c3        c0 d0 | c2 d2        a2 b2 | c2 d2
//   d0 d1 | d2 d3        c1 d1 | c3 d3        a3 b3 | c3 d3

/// The lane type for elements of Width bytes. A 16-byte element is two lanes that stay together.
template <Index Width>
using Lane =
    std::conditional_t<Width <= 2, std::conditional_t<Width == 1, std::uint8_t, std::uint16_t>,
                       std::conditional_t<Width == 4, std::uint32_t, std::uint64_t>>;

template <Index Width, Index VectorBytes>
using LaneTag = hn::FixedTag<Lane<Width>, VectorBytes / sizeof(Lane<Width>)>;

/// Transposes the Count x Count matrix that each 16-byte part of Count registers holds. A riffle
/// rotates the bits of an element's index by one, so log2(Count) riffles exchange row and column.
template <Index Count, Index Riffles = Count / 2, class Tag>
LAYOUT_INLINE void transpose_within_parts(Tag tag, hn::Vec<Tag>* rows) {
  if constexpr (Riffles > 0) {
    hn::Vec<Tag> riffled[Count];
#pragma GCC unroll 8
    for (Index k = 0; k < Count / 2; ++k) {
      riffled[2 * k] = hn::InterleaveLower(tag, rows[k], rows[k + Count / 2]);
      riffled[2 * k + 1] = hn::InterleaveUpper(tag, rows[k], rows[k + Count / 2]);
    }
#pragma GCC unroll 16
    for (Index k = 0; k < Count; ++k) rows[k] = riffled[k];
    transpose_within_parts<Count, Riffles / 2>(tag, rows);
  }
}

/// How a row of a block gets into a register and out again. There an element takes `padded` bytes.
template <Index Width>
struct Row {
  static constexpr Index padded = Width;

  template <class Tag>
  static LAYOUT_INLINE hn::Vec<Tag> take(Tag tag, const std::byte* from) {
    return load(tag, from);
  }

  template <class Tag>
  static LAYOUT_INLINE void put(hn::Vec<Tag> row, Tag tag, std::byte* to) {
    store(row, tag, to);
  }
};

/// The rows of one block: row k starts at base + offsets[k].
struct BlockRows {
  std::byte* base;
  const Index* offsets;

  LAYOUT_INLINE std::byte* operator[](Index row) const { return base + offsets[row]; }
};

/// Calls `put(row, vector)` with each row of the transposed block.
template <Index Width, Index VectorBytes, class From, class Put>
LAYOUT_INLINE void visit_transposed(From from, Put put) {
  constexpr Index parts = VectorBytes / 16;
  constexpr Index per_part = 16 / Row<Width>::padded;
  using Tag = LaneTag<Row<Width>::padded, VectorBytes>;
  const Tag tag;
  hn::Vec<Tag> groups[parts][per_part];
#pragma GCC unroll 4
  for (Index group = 0; group < parts; ++group) {
#pragma GCC unroll 16
    for (Index k = 0; k < per_part; ++k) {
      groups[group][k] = Row<Width>::take(tag, from[group * per_part + k]);
    }
    transpose_within_parts<per_part>(tag, groups[group]);
  }
#pragma GCC unroll 16
  for (Index k = 0; k < per_part; ++k) {
    hn::Vec<Tag> columns[parts];
#pragma GCC unroll 4
    for (Index group = 0; group < parts; ++group) columns[group] = groups[group][k];
    transpose_parts<parts>(tag, columns);
#pragma GCC unroll 4
    for (Index part = 0; part < parts; ++part) {
      put(part * per_part + k, columns[part]);
    }
  }
}

template <Index Width, class Tag, class To>
struct StoreRows {
  To to;

  LAYOUT_INLINE void operator()(Index row, hn::Vec<Tag> vector) const {
    Row<Width>::put(vector, Tag(), to[row]);
  }
};

template <Index Width, Index VectorBytes, class From, class To>
LAYOUT_INLINE void transpose_block(From from, To to) {
  visit_transposed<Width, VectorBytes>(
      from, StoreRows<Width, LaneTag<Row<Width>::padded, VectorBytes>, To>{to});
}

/// Finds blocks of Edge rows in the same way whether the rows have a pitch or a table.
template <Index Edge>
class BlockFinder {
 public:
  LAYOUT_INLINE explicit BlockFinder(const Rows& rows) : rows_(rows) {
    for (Index k = 0; k < Edge; ++k) pitches_[k] = k * rows.pitch;
  }

  LAYOUT_INLINE BlockRows at(Index row, Index offset) const {
    if (rows_.offsets != nullptr) return {rows_.base + offset, rows_.offsets + row};
    return {rows_.base + row * rows_.pitch + offset, pitches_};
  }

 private:
  Rows rows_;
  Index pitches_[Edge];
};

/// Hides that a pitch is constant in a loop. The compiler would keep each multiple on the stack.
LAYOUT_INLINE Index opaque(Index pitch) {
  asm volatile("" : "+r"(pitch));
  return pitch;
}

/// A BlockFinder for rows that have a pitch. In the caches a transpose is as fast as its
/// instructions are few, and a table would add one to every load and store.
class PitchFinder {
 public:
  LAYOUT_INLINE explicit PitchFinder(const Rows& rows) : base_(rows.base), pitch_(rows.pitch) {}

  LAYOUT_INLINE Rows at(Index row, Index offset) const {
    return {base_ + row * pitch_ + offset, opaque(pitch_)};
  }

 private:
  std::byte* base_;
  Index pitch_;
};

/// Whether there is also a kernel for arrays in the caches, where no Lookahead is at work.
template <Index Width, Index VectorBytes>
constexpr bool has_cached_kernel = (VectorBytes == vector_bytes) && (Width % 4 == 0);

/// Prefetches, into the first-level cache, the line that follows the next 64 bytes of each row.
template <Index Count, class Block>
LAYOUT_INLINE void prefetch_next_lines(Block rows) {
#pragma GCC unroll 16
  for (Index k = 0; k < Count; ++k) __builtin_prefetch(rows[k] + 2 * cache_line - 1);
}

/// The block that starts `row` rows and `offset` bytes into a larger one.
template <class Block>
struct Inside {
  Block outer;
  Index row, offset;

  LAYOUT_INLINE std::byte* operator[](Index k) const { return outer[row + k] + offset; }
};

/// Transposes a square of Across x Across blocks.
template <Index Width, Index Across, class Block>
LAYOUT_INLINE void transpose_blocks(Block from, Block to) {
  if constexpr (Across == 1) {
    transpose_block<Width, vector_bytes>(from, to);
  } else {
    constexpr Index edge = vector_bytes / Width;
#pragma GCC unroll 4
    for (Index block = 0; block < Across * Across; ++block) {
      const Index down = block % Across, right = block / Across;
      transpose_block<Width, vector_bytes>(Inside<Block>{from, down * edge, right * vector_bytes},
                                           Inside<Block>{to, right * edge, down * vector_bytes});
    }
  }
}

/// Writes a band of the destination's rows from left to right, and then the next band. It takes
/// Across x Across blocks at a time.
template <Index Width, Index Across, class Finder>
LAYOUT_NOINLINE void write_in_bands(const Matrices& matrices) {
  constexpr Index edge = Across * vector_bytes / Width;
  const Matrices m = matrices;
  const Finder from(m.from);
  const Finder to(m.to);
  // A store that straddles two lines is slow unless both are in the first-level cache.
  const auto first = static_cast<Index>(reinterpret_cast<std::uintptr_t>(m.to[0]));
  const bool straddles = (first | (m.to[edge - 1] - m.to[0]) | m.to_step) % vector_bytes != 0;
  const bool prefetches = vector_bytes >= 32 && (m.uncached || straddles);
  // With few rows of the source in use, the lines that two bands share stay in that cache too.
  const Index stretch = m.uncached || vector_bytes < cache_line ? tuning::stretch_rows : m.rows;
  for (Index matrix = 0; matrix < m.count; ++matrix) {
    for (Index top = 0, bottom = 0; top < m.rows; top = bottom) {
      bottom = m.rows - top < stretch * 3 / 2 ? m.rows : top + stretch;
      for (Index next_col = 0; next_col < m.cols; next_col += edge) {
        const Index col = std::min(next_col, m.cols - edge);
        for (Index next_row = top; next_row < bottom; next_row += edge) {
          const Index row = std::min(next_row, m.rows - edge);
          const auto source = from.at(row, matrix * m.from_step + col * Width);
          const auto target = to.at(col, matrix * m.to_step + row * Width);
          if (prefetches) {
            if (m.uncached) prefetch_next_lines<edge>(source);
            prefetch_next_lines<edge>(target);
          }
          transpose_blocks<Width, Across>(source, target);
        }
      }
    }
  }
}

template <Index Width, Index Across>
LAYOUT_INLINE void write_in_bands(const Matrices& m, bool tabled) {
  tabled ? write_in_bands<Width, Across, BlockFinder<Across * vector_bytes / Width>>(m)
         : write_in_bands<Width, Across, PitchFinder>(m);
}

/// Uses the widest vectors that fit both sides, or returns false when none does. The last block of
/// a side overlaps the one before it, which a copy allows.
template <Index Width, Index VectorBytes>
LAYOUT_NOINLINE bool transpose_in_blocks(const Matrices& matrices, Lookahead& lookahead) {
  constexpr Index edge = VectorBytes / Row<Width>::padded;
  const Matrices m = matrices;
  if (std::min(m.rows, m.cols) < edge) {
    if constexpr (VectorBytes > 16 && Width == Row<Width>::padded) {
      return transpose_in_blocks<Width, VectorBytes / 2>(matrices, lookahead);
    }
    return false;
  }
  if constexpr (has_cached_kernel<Width, VectorBytes>) {
    const bool tabled = m.from.offsets != nullptr || m.to.offsets != nullptr;
    if constexpr (2 * VectorBytes == cache_line) {
      // Four blocks are whole cache lines on both sides, so no line has to be fetched twice.
      if (lookahead.is_finished() &&
          std::min(m.rows, m.cols) >= tuning::least_paired_blocks * edge) {
        write_in_bands<Width, 2>(matrices, tabled);
        return true;
      }
    }
    if (lookahead.is_finished() && (!tabled || (m.uncached && VectorBytes >= 32))) {
      write_in_bands<Width, 1>(matrices, tabled);
      return true;
    }
  }
  // Otherwise it is cheaper to follow the source, whose rows then stay the same in the inner loop.
  const BlockFinder<edge> from(m.from);
  const BlockFinder<edge> to(m.to);
  for (Index matrix = 0; matrix < m.count; ++matrix) {
    for (Index next_row = 0; next_row < m.rows; next_row += edge) {
      const Index row = std::min(next_row, m.rows - edge);
      for (Index next_col = 0; next_col < m.cols; next_col += edge) {
        const Index col = std::min(next_col, m.cols - edge);
        lookahead.advance(edge * edge * Width);
        transpose_block<Width, VectorBytes>(from.at(row, matrix * m.from_step + col * Width),
                                            to.at(col, matrix * m.to_step + row * Width));
      }
    }
  }
  return true;
}
