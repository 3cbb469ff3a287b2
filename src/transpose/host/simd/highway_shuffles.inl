// Part of highway.cpp: the shuffles that plain vectors do in other ways.

template <Index Fields, class Tag>
LAYOUT_INLINE void load_fields(Tag tag, const hn::TFromD<Tag>* from, hn::Vec<Tag>* v) {
  if constexpr (Fields == 2) hn::LoadInterleaved2(tag, from, v[0], v[1]);
  if constexpr (Fields == 3) hn::LoadInterleaved3(tag, from, v[0], v[1], v[2]);
  if constexpr (Fields == 4) hn::LoadInterleaved4(tag, from, v[0], v[1], v[2], v[3]);
}

template <Index Fields, class Tag>
LAYOUT_INLINE void store_fields(Tag tag, const hn::Vec<Tag>* v, hn::TFromD<Tag>* to) {
  if constexpr (Fields == 2) hn::StoreInterleaved2(v[0], v[1], tag, to);
  if constexpr (Fields == 3) hn::StoreInterleaved3(v[0], v[1], v[2], tag, to);
  if constexpr (Fields == 4) hn::StoreInterleaved4(v[0], v[1], v[2], v[3], tag, to);
}

/// Gives `a` the even 16-byte parts of both, and `b` the odd ones. Highway has no name for this.
template <class Vector>
LAYOUT_INLINE void separate_parts([[maybe_unused]] Vector& a, [[maybe_unused]] Vector& b) {
#if LAYOUT_VECTOR_BYTES == 64
  const Vector even{_mm512_shuffle_i64x2(a.raw, b.raw, 0x88)};
  b = Vector{_mm512_shuffle_i64x2(a.raw, b.raw, 0xDD)};
  a = even;
#endif
}

/// Transposes Parts registers as a Parts x Parts matrix of 16-byte parts.
template <Index Parts, class Tag>
LAYOUT_INLINE void transpose_parts([[maybe_unused]] Tag tag, [[maybe_unused]] hn::Vec<Tag>* rows) {
  if constexpr (Parts == 2) {
    const auto lower = hn::ConcatLowerLower(tag, rows[1], rows[0]);
    rows[1] = hn::ConcatUpperUpper(tag, rows[1], rows[0]);
    rows[0] = lower;
  } else if constexpr (Parts == 4) {
    separate_parts(rows[0], rows[1]);
    separate_parts(rows[2], rows[3]);
    separate_parts(rows[0], rows[2]);
    separate_parts(rows[1], rows[3]);
  }
}
