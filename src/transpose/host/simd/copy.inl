// Part of kernels.inl: plain copies, and transposes that move one element at a time.
//
// Kernels work on local copies of their arguments. A store of bytes may alias anything, so the
// compiler would otherwise reload them after each one.

using ByteTag = hn::CappedTag<std::uint8_t, cache_line>;
constexpr Index vector_bytes = static_cast<Index>(hn::MaxLanes(ByteTag()));

template <class Tag>
LAYOUT_INLINE hn::Vec<Tag> load(Tag tag, const std::byte* from) {
  const hn::Repartition<std::uint8_t, Tag> bytes;
  return hn::BitCast(tag, hn::LoadU(bytes, reinterpret_cast<const std::uint8_t*>(from)));
}

template <class Tag>
LAYOUT_INLINE void store(hn::Vec<Tag> value, Tag /*tag*/, std::byte* to) {
  const hn::Repartition<std::uint8_t, Tag> bytes;
  hn::StoreU(hn::BitCast(bytes, value), bytes, reinterpret_cast<std::uint8_t*>(to));
}

template <Index Bytes>
LAYOUT_INLINE void move(const std::byte* from, std::byte* to) {
  if constexpr (Bytes <= 16 || Bytes == 24) {
    std::memcpy(to, from, Bytes);
  } else if constexpr (Bytes <= vector_bytes) {
    const hn::FixedTag<std::uint8_t, Bytes> tag;
    store(load(tag, from), tag, to);
  } else {
    move<Bytes / 2>(from, to);
    move<Bytes / 2>(from + Bytes / 2, to + Bytes / 2);
  }
}

/// Holds an element of Width to 2 x Width bytes as two words that may overlap: 5 bytes are bytes
/// 0 to 3 and bytes 1 to 4. With `Exact` it has just Width bytes, and one word does.
template <Index Width, bool Exact = false>
struct Short {
  std::byte first[Width], last[Width];

  static LAYOUT_INLINE Index size(Index bytes) { return Exact ? Width : bytes; }

  LAYOUT_INLINE Short(const std::byte* from, Index bytes) {
    move<Width>(from, first);
    if constexpr (!Exact) move<Width>(from + bytes - Width, last);
  }

  LAYOUT_INLINE void put(std::byte* to, Index bytes) const {
    move<Width>(first, to);
    if constexpr (!Exact) move<Width>(last, to + bytes - Width);
  }
};

/// Runs a kernel with the Short that holds from 1 to `cache_line` bytes.
template <class Kernel, Index Width = cache_line / 2, class... Arguments>
LAYOUT_INLINE void with_short(Index bytes, Arguments&&... arguments) {
  if constexpr (Width > 1) {
    if (bytes < Width) return with_short<Kernel, Width / 2>(bytes, arguments...);
    if (bytes > Width || !Kernel::has_exact)
      return Kernel::template run<Short<Width>>(arguments...);
  }
  Kernel::template run<Short<Width, true>>(arguments...);
}

struct CopyOne {
  static constexpr bool has_exact = false;  ///< A branch would cost more than a second word.

  template <class Element>
  static LAYOUT_INLINE void run(const std::byte* from, std::byte* to, Index bytes) {
    Element(from, bytes).put(to, bytes);
  }
};

/// Copies from 1 to 2 x Width bytes.
template <Index Width = cache_line / 2>
LAYOUT_INLINE void move_short(const std::byte* from, std::byte* to, Index bytes) {
  with_short<CopyOne, Width>(bytes, from, to, bytes);
}

/// Elements that lie at a constant pitch on both sides.
struct CopyMany {
  static constexpr bool has_exact = true;

  template <class Element>
  static LAYOUT_INLINE void run(Rows from, Rows to, Index count, Index bytes) {
#pragma GCC unroll 4
    for (Index k = 0; k < count; ++k) {
      Element(from.base + k * from.pitch, bytes).put(to.base + k * to.pitch, bytes);
    }
  }
};

/// Copies a cache line or more. All stores but the first and the last are aligned.
LAYOUT_INLINE void move_lines(const std::byte* from, std::byte* to, Index bytes) {
  move<cache_line>(from, to);
  Index at = cache_line - static_cast<Index>(reinterpret_cast<std::uintptr_t>(to) % cache_line);
  for (; at + cache_line < bytes; at += cache_line) move<cache_line>(from + at, to + at);
  move<cache_line>(from + bytes - cache_line, to + bytes - cache_line);
}

/// Copies any number of bytes, pausing for the lookahead often enough to keep memory busy.
LAYOUT_INLINE void move_run(const std::byte* from, std::byte* to, Index bytes,
                            Lookahead& lookahead) {
  if (bytes >= tuning::library_copy_bytes && lookahead.is_finished()) {
    std::memcpy(to, from, static_cast<std::size_t>(bytes));
    return;
  }
  constexpr Index burst = tuning::burst_bytes;
  Index at = 0;
  for (; at + 2 * burst <= bytes; at += burst) {
    lookahead.advance(burst);
    move_lines(from + at, to + at, burst);
  }
  lookahead.advance(bytes - at);
  if (bytes < cache_line) {
    std::memcpy(to, from, static_cast<std::size_t>(bytes));
  } else {
    move_lines(from + at, to + at, bytes - at);
  }
}

void copy_region(const Region& source, const Rows& destination, Lookahead& lookahead) {
  const Region from = source;
  const Rows to = destination;
  if (from.bytes > 0 && from.bytes < cache_line && from.rows.offsets == nullptr &&
      to.offsets == nullptr) {
    lookahead.advance(from.count * from.bytes);
    return with_short<CopyMany>(from.bytes, from.rows, to, from.count, from.bytes);
  }
  for (Index row = 0; row < from.count; ++row)
    move_run(from.rows[row], to[row], from.bytes, lookahead);
}

void copy_any_vector(const std::byte* from, std::byte* to, Index bytes) {
  if (bytes < cache_line) return move_short(from, to, bytes);
  move_lines(from, to, bytes);
}

/// Walks along the longer side in the inner loop, in stretches that stay in the first-level cache.
template <class Element>
LAYOUT_NOINLINE void transpose_elements(const Matrices& matrices, Lookahead& lookahead) {
  constexpr Index stretch = tuning::element_stretch;
  const Matrices m = matrices;
  const Index bytes = Element::size(m.element_bytes);
  for (Index matrix = 0; matrix < m.count; ++matrix) {
    const Index from_at = matrix * m.from_step;
    const Index to_at = matrix * m.to_step;
    const Index length = std::max(m.rows, m.cols);
    for (Index first = 0; first < length; first += stretch) {
      const Index last = std::min(first + stretch, length);
      if (m.rows >= m.cols) {
        for (Index col = 0; col < m.cols; ++col) {
          lookahead.advance((last - first) * bytes);
          std::byte* to = m.to[col] + to_at;
          for (Index row = first; row < last; ++row) {
            Element(m.from[row] + from_at + col * bytes, bytes).put(to + row * bytes, bytes);
          }
        }
      } else {
        for (Index row = 0; row < m.rows; ++row) {
          lookahead.advance((last - first) * bytes);
          const std::byte* from = m.from[row] + from_at;
          for (Index col = first; col < last; ++col) {
            Element(from + col * bytes, bytes).put(m.to[col] + to_at + row * bytes, bytes);
          }
        }
      }
    }
  }
}

struct TransposeElements {
  static constexpr bool has_exact = true;

  template <class Element>
  static LAYOUT_INLINE void run(const Matrices& matrices, Lookahead& lookahead) {
    transpose_elements<Element>(matrices, lookahead);
  }
};

/// Elements a little shorter than Width, each as one word. That reads the start of the next element
/// and spoils the start of the next place, so the last of every row on either side is moved
/// exactly. The source has a pitch.
template <Index Width>
LAYOUT_NOINLINE void transpose_with_excess(const Matrices& matrices, Lookahead& lookahead) {
  constexpr Index stretch = tuning::stretch_rows;
  const Matrices m = matrices;
  const Index bytes = m.element_bytes;
  const Index pitch = m.from.pitch;
  for (Index matrix = 0; matrix < m.count; ++matrix) {
    for (Index first = 0; first < m.rows; first += stretch) {
      const Index rows = std::min(stretch, m.rows - first);
      const Index roomy = first + rows < m.rows ? rows : rows - 1;
      for (Index col = 0; col < m.cols; ++col) {
        lookahead.advance(rows * bytes);
        const std::byte* from = m.from[first] + matrix * m.from_step + col * bytes;
        std::byte* to = m.to[col] + matrix * m.to_step + first * bytes;
        const Index whole = col + 1 < m.cols ? roomy : 0;
#pragma GCC unroll 4
        for (Index k = 0; k < whole; ++k, from += pitch, to += bytes) move<Width>(from, to);
        for (Index k = whole; k < rows; ++k, from += pitch, to += bytes) {
          Short<Width / 2>(from, bytes).put(to, bytes);
        }
      }
    }
  }
}

/// Elements of a cache line or more need no blocking.
LAYOUT_NOINLINE void transpose_long_elements(const Matrices& matrices, Lookahead& lookahead) {
  const Matrices m = matrices;
  for (Index matrix = 0; matrix < m.count; ++matrix) {
    for (Index row = 0; row < m.rows; ++row) {
      const std::byte* from = m.from[row] + matrix * m.from_step;
      const Index to_at = matrix * m.to_step + row * m.element_bytes;
      for (Index col = 0; col < m.cols; ++col) {
        move_run(from + col * m.element_bytes, m.to[col] + to_at, m.element_bytes, lookahead);
      }
    }
  }
}
