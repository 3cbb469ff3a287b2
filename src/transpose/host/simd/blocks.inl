// Part of kernels.inl: transposes of square blocks in registers.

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
template <Index Width, Index VectorBytes, class Put>
LAYOUT_INLINE void visit_transposed(BlockRows from, Put put) {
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

template <Index Width, Index VectorBytes, class To>
LAYOUT_INLINE void transpose_block(BlockRows from, To to) {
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
