// Part of kernels.inl: densely packed records with too few fields to fill a square block.
// Each kernel converts `records` records between their packed form and one row a field.

/// Two to four fields, by interleaved loads and stores.
template <Index Width, Index Fields>
struct Interleave {
  using Tag = LaneTag<Width, vector_bytes>;
  static constexpr Index records = vector_bytes / Width;

  static LAYOUT_INLINE void unpack(const std::byte* packed, const Rows& rows, Index at, Index) {
    const Tag tag;
    const auto* from = reinterpret_cast<const Lane<Width>*>(packed);
    hn::Vec<Tag> v[Fields];
    load_fields<Fields>(tag, from, v);
#pragma GCC unroll 4
    for (Index field = 0; field < Fields; ++field) store(v[field], tag, rows[field] + at);
  }

  static LAYOUT_INLINE void pack(std::byte* packed, const Rows& rows, Index at, Index) {
    const Tag tag;
    auto* to = reinterpret_cast<Lane<Width>*>(packed);
    hn::Vec<Tag> v[Fields];
#pragma GCC unroll 4
    for (Index field = 0; field < Fields; ++field) v[field] = load(tag, rows[field] + at);
    store_fields<Fields>(tag, v, to);
  }
};

/// Eight or sixteen fields, in registers. The parts of the registers are arranged so that each
/// holds whole records together with the same part of the others, and then riffled.
template <Index Width, Index Fields>
struct RiffleParts {
  using Tag = LaneTag<Width, vector_bytes>;
  static constexpr Index records = vector_bytes / Width;
  static constexpr Index parts = vector_bytes / 16;

  static LAYOUT_INLINE void unpack(const std::byte* packed, const Rows& rows, Index at, Index) {
    const Tag tag;
    hn::Vec<Tag> v[Fields];
#pragma GCC unroll 16
    for (Index k = 0; k < Fields; ++k) v[k] = load(tag, packed + offset_of(k));
#pragma GCC unroll 16
    for (Index k = 0; k < Fields; k += parts) transpose_parts<parts>(tag, v + k);
    transpose_within_parts<Fields, 8 / Width>(tag, v);
#pragma GCC unroll 16
    for (Index field = 0; field < Fields; ++field) store(v[field], tag, rows[field] + at);
  }

  static LAYOUT_INLINE void pack(std::byte* packed, const Rows& rows, Index at, Index) {
    const Tag tag;
    hn::Vec<Tag> v[Fields];
#pragma GCC unroll 16
    for (Index field = 0; field < Fields; ++field) v[field] = load(tag, rows[field] + at);
    transpose_within_parts<Fields>(tag, v);
#pragma GCC unroll 16
    for (Index k = 0; k < Fields; k += parts) transpose_parts<parts>(tag, v + k);
#pragma GCC unroll 16
    for (Index k = 0; k < Fields; ++k) store(v[k], tag, packed + offset_of(k));
  }

  static constexpr Index offset_of(Index k) {
    return (k % parts * (Fields / parts) + k / parts) * vector_bytes;
  }
};

/// Any number of fields that is short of 16 bytes. A riffle of N elements sends index i to
/// 2i mod (N - 1), and a transpose of R records sends it to Ri mod (N - 1): log2(R) riffles.
template <Index Width>
struct Riffle {
  using Tag = LaneTag<Width, vector_bytes>;
  static constexpr Index records = 2 * vector_bytes / Width;
  static constexpr Index lanes = vector_bytes / Width;
  using Buffer = Lane<Width>[records * 16 / Width];

  static LAYOUT_INLINE void unpack(const std::byte* packed, const Rows& rows, Index at,
                                   Index fields) {
    const Tag tag;
    alignas(cache_line) Buffer buffers[2];
    const std::byte* from = packed;
    for (Index span = 1, turn = 0; span < records; span *= 2, turn ^= 1) {
      for (Index k = 0; k < fields; ++k) {
        const hn::Vec<Tag> halves[] = {load(tag, from + k * vector_bytes),
                                       load(tag, from + (k + fields) * vector_bytes)};
        store_fields<2>(tag, halves, buffers[turn] + k * records);
      }
      from = reinterpret_cast<const std::byte*>(buffers[turn]);
    }
    for (Index k = 0; k < fields; ++k) {
      move<records * Width>(from + k * records * Width, rows[k] + at);
    }
  }

  static LAYOUT_INLINE void pack(std::byte* packed, const Rows& rows, Index at, Index fields) {
    const Tag tag;
    alignas(cache_line) Buffer buffers[2];
    auto* from = reinterpret_cast<std::byte*>(buffers[0]);
    for (Index k = 0; k < fields; ++k) {
      move<records * Width>(rows[k] + at, from + k * records * Width);
    }
    for (Index span = 1, turn = 1; span < records; span *= 2, turn ^= 1) {
      std::byte* to = span == lanes ? packed : reinterpret_cast<std::byte*>(buffers[turn]);
      for (Index k = 0; k < fields; ++k) {
        const auto low = load(tag, from + 2 * k * vector_bytes);
        const auto high = load(tag, from + (2 * k + 1) * vector_bytes);
        store(hn::ConcatEven(tag, high, low), tag, to + k * vector_bytes);
        store(hn::ConcatOdd(tag, high, low), tag, to + (k + fields) * vector_bytes);
      }
      from = to;
    }
  }
};

template <Index Width, class Kernel>
LAYOUT_NOINLINE bool convert_records(const Matrices& matrices, Lookahead& lookahead) {
  const Matrices m = matrices;
  const bool unpacking = m.rows > m.cols;
  const Index records = unpacking ? m.rows : m.cols;
  const Index fields = unpacking ? m.cols : m.rows;
  const Rows& packed = unpacking ? m.from : m.to;
  if (records < Kernel::records || packed.offsets != nullptr || packed.pitch != fields * Width) {
    return false;
  }
  for (Index matrix = 0; matrix < m.count; ++matrix) {
    const Index from_at = matrix * m.from_step;
    const Index to_at = matrix * m.to_step;
    for (Index next = 0; next < records; next += Kernel::records) {
      const Index at = std::min(next, records - Kernel::records) * Width;
      lookahead.advance(Kernel::records * fields * Width);
      if (unpacking) {
        Kernel::unpack(m.from.base + from_at + at * fields, m.to, to_at + at, fields);
      } else {
        Kernel::pack(m.to.base + to_at + at * fields, m.from, from_at + at, fields);
      }
    }
  }
  return true;
}

/// Returns false, having done nothing, for matrices that are not packed narrow records.
template <Index Width>
bool transpose_narrow([[maybe_unused]] const Matrices& m, [[maybe_unused]] Lookahead& lookahead) {
  [[maybe_unused]] const Index fields = std::min(m.rows, m.cols);
  if constexpr (Width <= 8) {
    if (fields == 2) return convert_records<Width, Interleave<Width, 2>>(m, lookahead);
    if (fields == 3) return convert_records<Width, Interleave<Width, 3>>(m, lookahead);
    if (fields == 4) return convert_records<Width, Interleave<Width, 4>>(m, lookahead);
  }
  if constexpr (Width <= 4) {
    if (fields == 8) return convert_records<Width, RiffleParts<Width, 8>>(m, lookahead);
  }
  if constexpr (Width <= 2) {
    if (fields == 16) return convert_records<Width, RiffleParts<Width, 16>>(m, lookahead);
    if (fields * Width < 16) return convert_records<Width, Riffle<Width>>(m, lookahead);
  }
  return false;
}
