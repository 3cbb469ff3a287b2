// Part of kernels.inl: rows of 24 bytes, whose elements of 3 or 6 bytes are padded to 4 or 8 while
// they are in registers. No byte beyond a row is read or written.

template <Index Width>
struct PaddedRow {
  static constexpr Index padded = Width / 3 * 4;
  using Bytes = hn::FixedTag<std::uint8_t, 32>;
  using Words = hn::FixedTag<std::uint32_t, 8>;

  struct Tables {
    alignas(32) std::uint8_t spread[32];
    alignas(32) std::uint8_t pack[32];
    alignas(32) std::int32_t join[8];
  };

  /// Each half of a register holds 12 bytes. The upper one is loaded 4 bytes early.
  static constexpr Tables tables = [] {
    Tables made{{}, {}, {0, 1, 2, 4, 5, 6, 3, 7}};
    for (int k = 0; k < 32; ++k) {
      const int at = k % 16;
      made.spread[k] =
          static_cast<std::uint8_t>((at / padded * Width + at % padded + k / 16 * 4) % 16);
      made.pack[k] = static_cast<std::uint8_t>((at / Width * padded + at % Width) % 16);
    }
    return made;
  }();

  template <class Tag>
  static LAYOUT_INLINE hn::Vec<Tag> take(Tag tag, const std::byte* from) {
    const hn::Half<Bytes> half;
    const auto both = hn::Combine(Bytes(), load(half, from + 8), load(half, from));
    return hn::BitCast(tag, hn::TableLookupBytes(both, hn::Load(Bytes(), tables.spread)));
  }

  template <class Tag>
  static LAYOUT_INLINE void put(hn::Vec<Tag> row, Tag /*tag*/, std::byte* to) {
    const auto packed =
        hn::TableLookupBytes(hn::BitCast(Bytes(), row), hn::Load(Bytes(), tables.pack));
    const auto joined = hn::TableLookupLanes(hn::BitCast(Words(), packed),
                                             hn::SetTableIndices(Words(), tables.join));
    const hn::Half<Words> half;
    const hn::Half<decltype(half)> quarter;
    store(hn::LowerHalf(half, joined), half, to);
    store(hn::LowerHalf(quarter, hn::UpperHalf(half, joined)), quarter, to + 16);
  }
};

template <>
struct Row<3> : PaddedRow<3> {};
template <>
struct Row<6> : PaddedRow<6> {};
