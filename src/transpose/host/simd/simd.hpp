#pragma once
// The copies that every pass is made of, in the widest instruction set the processor has.
// Nothing needs alignment. The source and destination of a copy never overlap.

#include <layout/transpose/host/simd/lookahead.hpp>

#include <string>

namespace layout::detail::host {

/// `count` matrices of `rows` x `cols` elements, each to be copied into its transpose.
struct Matrices {
  Rows from;
  Rows to;
  Index rows;
  Index cols;
  Index element_bytes;
  Index count = 1;
  Index from_step = 0;
  Index to_step = 0;
  /// They are not in the second-level cache, and no Lookahead has fetched them.
  bool uncached = false;
};

/// Two tiles, each of which is to become the transpose of the other.
///
/// A tile's rows may go to other places than they came from: further left, over what is
/// free or has already been read, or with `rightward` further right. Elements of a cache line or
/// more must go by whole elements.
struct TilePair {
  struct FromTo {
    Rows from;
    Rows to;
  };

  FromTo upper;  ///< `rows` x `cols` elements.
  FromTo lower;  ///< `cols` x `rows` elements.
  Index rows;
  Index cols;
  Index element_bytes;
  bool diagonal;  ///< The two are the same square tile.
  bool rightward = false;
  Index gap_bytes = 0;  ///< After each element of a row.
};

/// The rows by which prefetches run ahead of the swap of a diagonal tile. It does most of its work
/// on the last rows: after a quarter of the work it has needed half of them. It also takes them a
/// block at a time.
inline Index diagonal_lead(Index rows, Index element_bytes) {
  const Index lead = rows / 4 + ceil_div(cache_line, element_bytes);
  return round_up(lead, Lookahead::rows_at_once) + Lookahead::rows_at_once;
}

/// The kernels of one instruction set.
struct Kernels {
  const char* name;
  Index vector_bytes;
  void (*copy_transposed)(const Matrices&, Lookahead&);
  void (*swap_transposed)(const TilePair&, Lookahead&);
  /// Rows shorter than a cache line need a pitch on both sides to be quick.
  void (*copy_rows)(const Region& from, const Rows& to, Lookahead&);
  /// Copies one byte or more.
  void (*copy_vector)(const std::byte* from, std::byte* to, Index bytes);
  /// A copy_transposed that streams: it writes past the caches, so the destination is never read.
  /// The rows must be whole elements apart, or whole lines as streams_any_rows says. Returns false,
  /// having done nothing, for a destination that is misaligned or smaller than a block.
  bool (*stream_transposed)(const Matrices&, Lookahead&);
  /// A thread that has streamed calls this before another reads what it wrote.
  void (*finish_streaming)();

  /// Whether elements of 3 and 6 bytes are transposed in registers.
  bool transposes_triples() const { return vector_bytes >= 32; }
  bool can_stream(Index bytes) const {
    return vector_bytes >= 32 && (bytes == 4 || bytes == 8 || bytes == 16);
  }
  /// Without it, every row of the destination must be whole cache lines.
  bool streams_any_rows() const { return vector_bytes == cache_line; }
};

/// Those in use: at first, the widest that can run. Tests change them between calls.
const Kernels*& kernels();

/// One line that names their instruction set.
std::string describe_kernels();

/// Copies matrices into their transposes, or with `backward` undoes that.
inline void copy_transposed(const Matrices& m, bool backward, Lookahead& lookahead) {
  const Matrices undoing{m.to,    m.from,    m.cols,     m.rows, m.element_bytes,
                         m.count, m.to_step, m.from_step};
  kernels()->copy_transposed(backward ? undoing : m, lookahead);
}

}  // namespace layout::detail::host
