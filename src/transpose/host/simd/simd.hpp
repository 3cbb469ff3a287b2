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
  /// Write past the caches, where can_stream. The rows must then be whole elements apart, or
  /// whole lines as streams_any_rows says.
  bool streams = false;
};

void copy_transposed(const Matrices& matrices, Lookahead& lookahead);

/// The same, or with `backward` the copy that undoes it.
inline void copy_transposed(const Matrices& m, bool backward, Lookahead& lookahead) {
  const Matrices undoing{m.to,    m.from,    m.cols,     m.rows, m.element_bytes,
                         m.count, m.to_step, m.from_step};
  copy_transposed(backward ? undoing : m, lookahead);
}

/// Two tiles, each of which is to become the transpose of the other.
///
/// A tile's rows may go to other places than they came from: further left, over what is
/// free or has already been read, or with `backward` further right. Elements of a cache line or
/// more must go by whole elements.
struct Mirror {
  struct Tile {
    Rows from;
    Rows to;
  };

  Tile upper;  ///< `rows` x `cols` elements.
  Tile lower;  ///< `cols` x `rows` elements.
  Index rows;
  Index cols;
  Index element_bytes;
  bool diagonal;  ///< The two are the same square tile.
  bool backward = false;
};

void swap_transposed(const Mirror& mirror, Lookahead& lookahead);

/// The rows by which prefetches run ahead of the swap of a diagonal tile. It does most of its work
/// on the last rows: after a quarter of the work it has needed half of them. It also takes them a
/// block at a time.
inline Index diagonal_lead(Index rows, Index element_bytes) {
  const Index lead = rows / 4 + ceil_div(cache_line, element_bytes);
  return round_up(lead, Lookahead::rows_at_once) + Lookahead::rows_at_once;
}

void copy_rows(const Region& from, const Rows& to, Lookahead& lookahead);

/// One line that names the instruction set.
std::string describe_kernels();

/// Whether elements of 3 and 6 bytes are transposed in registers.
bool transposes_triples();

bool can_stream(Index element_bytes);
/// Otherwise every row of the destination must be whole cache lines.
bool streams_any_rows();

/// A thread that has streamed calls this before another reads what it wrote.
void finish_streaming();

/// Copies one byte or more.
void copy_vector(const std::byte* from, std::byte* to, Index bytes);

}  // namespace layout::detail::host
