// The kernels of one instruction set. The file that includes this has named its vectors `hn`, and
// has given them `transpose_parts`, `load_fields`, `store_fields` and LAYOUT_VECTOR_BYTES. Each
// part builds on those above it.

#include <layout/transpose/host/simd/copy.inl>

#include <layout/transpose/host/simd/blocks.inl>

#if LAYOUT_VECTOR_BYTES >= 32
#include <layout/transpose/host/simd/triples.inl>
#endif

#include <layout/transpose/host/simd/narrow.inl>
#include <layout/transpose/host/simd/swap.inl>
#if LAYOUT_VECTOR_BYTES == 64
#include <layout/transpose/host/simd/stream.inl>
#elif LAYOUT_VECTOR_BYTES == 32
#include <layout/transpose/host/simd/stream_aligned.inl>
#endif

// These four return false, having done nothing, where registers cannot serve.

bool stream_any([[maybe_unused]] const Matrices& m, [[maybe_unused]] Lookahead& lookahead) {
#if LAYOUT_VECTOR_BYTES >= 32
  if (m.element_bytes == 4) return stream_in_bands<4>(m, lookahead);
  if (m.element_bytes == 8) return stream_in_bands<8>(m, lookahead);
  if (m.element_bytes == 16) return stream_in_bands<16>(m, lookahead);
#endif
  return false;
}

template <Index Width>
bool transpose_words(const Matrices& matrices, Lookahead& lookahead) {
  return transpose_narrow<Width>(matrices, lookahead) ||
         transpose_in_blocks<Width, vector_bytes>(matrices, lookahead);
}

bool transpose_in_registers(const Matrices& matrices, Lookahead& lookahead) {
  const Index bytes = matrices.element_bytes;
#if LAYOUT_VECTOR_BYTES >= 32
  if (bytes == 3) return transpose_in_blocks<3, 32>(matrices, lookahead);
  if (bytes == 6) return transpose_in_blocks<6, 32>(matrices, lookahead);
#endif
  if (bytes == 1) return transpose_words<1>(matrices, lookahead);
  if (bytes == 2) return transpose_words<2>(matrices, lookahead);
  if (bytes == 4) return transpose_words<4>(matrices, lookahead);
  if (bytes == 8) return transpose_words<8>(matrices, lookahead);
  return bytes == 16 && transpose_words<16>(matrices, lookahead);
}

bool swap_in_registers(const TilePair& pair, Lookahead& lookahead) {
  const Index bytes = pair.element_bytes;
#if LAYOUT_VECTOR_BYTES >= 32
  if (bytes == 3) return swap_in_blocks<3, 32>(pair, lookahead);
  if (bytes == 6) return swap_in_blocks<6, 32>(pair, lookahead);
#endif
  if (bytes == 1) return swap_in_blocks<1, vector_bytes>(pair, lookahead);
  if (bytes == 2) return swap_in_blocks<2, vector_bytes>(pair, lookahead);
  if (bytes == 4) return swap_in_blocks<4, vector_bytes>(pair, lookahead);
  if (bytes == 8) return swap_in_blocks<8, vector_bytes>(pair, lookahead);
  return bytes == 16 && swap_in_blocks<16, vector_bytes>(pair, lookahead);
}

void transpose_any(const Matrices& m, Lookahead& lookahead) {
  const Index bytes = m.element_bytes;
  if (m.rows == 1 && m.cols == 1) {
    // Neither side has neighbours to share a register with.
    return copy_region({{m.from[0], m.from_step}, m.count, bytes}, {m.to[0], m.to_step}, lookahead);
  }
  if (transpose_in_registers(m, lookahead)) return;
  if (bytes >= cache_line) return transpose_long_elements(m, lookahead);
  if (std::min(m.rows, m.cols) >= 4 && m.from.offsets == nullptr && (bytes & (bytes - 1)) != 0) {
    if (bytes < 4) return transpose_with_excess<4>(m, lookahead);
    if (bytes < 8) return transpose_with_excess<8>(m, lookahead);
    if (bytes < 16) return transpose_with_excess<16>(m, lookahead);
    if (bytes < 32) return transpose_with_excess<32>(m, lookahead);
  }
  with_short<TransposeElements>(bytes, m, lookahead);
}

void swap_any(const TilePair& pair, Lookahead& lookahead) {
  if (pair.gap_bytes == 0 && swap_in_registers(pair, lookahead)) return;
  if (pair.element_bytes >= cache_line) return swap_blocks<LongElements>(pair, lookahead);
  with_short<SwapElements>(pair.element_bytes, pair, lookahead);
}

[[maybe_unused]] void do_nothing() {}

constexpr Kernels kernels_named(const char* name, void (*finish_streaming)() = do_nothing) {
  return {name,        vector_bytes,    transpose_any, swap_any,
          copy_region, copy_any_vector, stream_any,    finish_streaming};
}
