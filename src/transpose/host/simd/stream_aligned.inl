// Part of kernels.inl: a transposed copy whose stores go past the caches, for vectors of half a
// line. Two blocks make whole lines, so the destination's rows must start and end on lines.

template <Index Width>
struct StreamLines {
  using Tag = LaneTag<Width, 32>;

  const std::byte (*first_halves)[32];
  BlockRows to;

  LAYOUT_INLINE void operator()(Index row, hn::Vec<Tag> second_half) const {
    auto* const line = reinterpret_cast<Lane<Width>*>(to[row]);
    hn::Stream(load(Tag(), first_halves[row]), Tag(), line);
    hn::Stream(second_half, Tag(), line + hn::MaxLanes(Tag()));
  }
};

/// Returns false, having done nothing, for a matrix narrower than a block or a misaligned one.
template <Index Width>
LAYOUT_NOINLINE bool stream_in_bands(const Matrices& matrices, Lookahead& lookahead) {
  constexpr Index edge = 32 / Width;
  const Matrices m = matrices;
  if (m.cols < edge || !starts_line(m.to.base)) return false;
  const BlockFinder<edge> from(m.from);
  const BlockFinder<edge> to(m.to);
  for (Index matrix = 0; matrix < m.count; ++matrix) {
    for (Index next_col = 0; next_col < m.cols; next_col += edge) {
      const Index col = std::min(next_col, m.cols - edge);
      const Index from_at = matrix * m.from_step + col * Width;
      for (Index row = 0; row < m.rows; row += 2 * edge) {
        lookahead.advance(edge * cache_line);
        alignas(32) std::byte held[edge][32];
        transpose_block<Width, 32>(from.at(row, from_at), held);
        visit_transposed<Width, 32>(
            from.at(row + edge, from_at),
            StreamLines<Width>{held, to.at(col, matrix * m.to_step + row * Width)});
      }
    }
  }
  return true;
}
