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

template <class Tag>
LAYOUT_INLINE void exchange_halves(Tag tag, hn::Vec<Tag>& a, hn::Vec<Tag>& b) {
  const auto lower = hn::ConcatLowerLower(tag, b, a);
  b = hn::ConcatUpperUpper(tag, b, a);
  a = lower;
}

template <class Vector>
LAYOUT_INLINE void exchange_neighbouring_parts(Vector& a, Vector& b) {
  const Vector even = hn::OddEvenBlocks(hn::SwapAdjacentBlocks(b), a);
  b = hn::OddEvenBlocks(b, hn::SwapAdjacentBlocks(a));
  a = even;
}

/// Transposes Parts registers as a Parts x Parts matrix of 16-byte parts.
template <Index Parts, class Tag>
LAYOUT_INLINE void transpose_parts([[maybe_unused]] Tag tag, [[maybe_unused]] hn::Vec<Tag>* rows) {
  if constexpr (Parts == 2) {
    exchange_halves(tag, rows[0], rows[1]);
  } else if constexpr (Parts == 4) {
    exchange_neighbouring_parts(rows[0], rows[1]);
    exchange_neighbouring_parts(rows[2], rows[3]);
    exchange_halves(tag, rows[0], rows[2]);
    exchange_halves(tag, rows[1], rows[3]);
  }
}
