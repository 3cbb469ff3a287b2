// Part of kernels.inl: a transposed copy whose stores go past the caches, so that the destination
// is never read. Only whole lines can, so it needs vectors of a line.

/// A band of rows of the destination, written a vector at a time. No two rows need be aligned
/// alike: each vector is rotated, and makes a line with the end of the one before. The lines at the
/// ends of a row are shared with other data, and get ordinary stores.
template <Index Width>
class StreamedBand {
 public:
  using Tag = LaneTag<Width, cache_line>;
  using Word = Lane<Width>;
  static constexpr Index edge = cache_line / Width;

  LAYOUT_INLINE explicit StreamedBand(BlockRows rows) {
    const Tag tag;
    for (Index k = 0; k < edge; ++k) {
      const auto late = reinterpret_cast<std::uintptr_t>(rows[k]) % cache_line / sizeof(Word);
      lines_[k] = reinterpret_cast<Word*>(rows[k]) - late;
      turns_[k] = hn::And(hn::Sub(hn::Iota(tag, 0), hn::Set(tag, static_cast<Word>(late))),
                          hn::Set(tag, Word{lanes - 1}));
      carried_[k] = hn::FirstN(tag, late);
    }
  }

  /// Takes the `nth` vector of each row.
  template <bool First>
  struct Put {
    StreamedBand& band;
    Index nth;

    LAYOUT_INLINE void operator()(Index k, hn::Vec<Tag> vector) const {
      const Tag tag;
      const auto turned = hn::TableLookupLanes(vector, hn::IndicesFromVec(tag, band.turns_[k]));
      if constexpr (First) {
        hn::BlendedStore(turned, hn::Not(band.carried_[k]), tag, band.lines_[k]);
      } else {
        hn::Stream(hn::IfThenElse(band.carried_[k], band.before_[k], turned), tag,
                   band.lines_[k] + nth * lanes);
      }
      band.before_[k] = turned;
    }
  };

  LAYOUT_INLINE void finish(Index vectors) const {
    for (Index k = 0; k < edge; ++k) {
      hn::BlendedStore(before_[k], carried_[k], Tag(), lines_[k] + vectors * lanes);
    }
  }

 private:
  static constexpr Index lanes = cache_line / sizeof(Word);

  Word* lines_[edge];
  hn::Vec<Tag> turns_[edge];
  hn::Vec<Tag> before_[edge];
  hn::Mask<Tag> carried_[edge];
};

/// Returns false, having done nothing, for a matrix smaller than a block or a misaligned one.
template <Index Width>
LAYOUT_NOINLINE bool stream_in_bands(const Matrices& matrices, Lookahead& lookahead) {
  using Band = StreamedBand<Width>;
  constexpr Index edge = Band::edge;
  const Matrices m = matrices;
  if (std::min(m.rows, m.cols) < edge) return false;
  if (reinterpret_cast<std::uintptr_t>(m.to.base) % sizeof(typename Band::Word) != 0) return false;
  const BlockFinder<edge> from(m.from);
  const BlockFinder<edge> to(m.to);
  const Index vectors = m.rows / edge;
  for (Index matrix = 0; matrix < m.count; ++matrix) {
    for (Index next_col = 0; next_col < m.cols; next_col += edge) {
      const Index col = std::min(next_col, m.cols - edge);
      const Index from_at = matrix * m.from_step + col * Width;
      const Index to_at = matrix * m.to_step;
      // The ends of the next band, which also has its pages translated in time.
      for (Index k = next_col == 0 ? 0 : col + edge; k < std::min(col + 2 * edge, m.cols); ++k) {
        prefetch(m.to[k] + to_at);
        prefetch(m.to[k] + to_at + m.rows * Width - 1);
      }
      Band band(to.at(col, to_at));
      lookahead.advance(edge * cache_line);
      visit_transposed<Width, cache_line>(from.at(0, from_at),
                                          typename Band::template Put<true>{band, 0});
      for (Index nth = 1; nth < vectors; ++nth) {
        lookahead.advance(edge * cache_line);
        visit_transposed<Width, cache_line>(from.at(nth * edge, from_at),
                                            typename Band::template Put<false>{band, nth});
      }
      band.finish(vectors);
      if (m.rows % edge == 0) continue;
      // The last block overlaps the one before. Reading a streamed line back would stall, so only
      // its new part is stored.
      alignas(cache_line) std::byte held[edge][cache_line];
      transpose_block<Width, cache_line>(from.at(m.rows - edge, from_at), held);
      const Index rest = m.rows % edge * Width;
      for (Index k = 0; k < edge; ++k) {
        move_short(held[k] + cache_line - rest, m.to[col + k] + to_at + vectors * cache_line, rest);
      }
    }
  }
  return true;
}
