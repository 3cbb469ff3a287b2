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

template <Index Width>
void transpose_words(const Matrices& matrices, Lookahead& lookahead) {
#if LAYOUT_VECTOR_BYTES >= 32
  if constexpr (Width >= 4) {
    if (matrices.streams && stream_in_strips<Width>(matrices, lookahead)) return;
  }
#endif
  if (transpose_narrow<Width>(matrices, lookahead)) return;
  if (transpose_in_blocks<Width, vector_bytes>(matrices, lookahead)) return;
  transpose_elements<MoveWord<Width>>(matrices, lookahead);
}

void transpose_any(const Matrices& matrices, Lookahead& lookahead) {
  const Index bytes = matrices.element_bytes;
  if (bytes == 1) return transpose_words<1>(matrices, lookahead);
  if (bytes == 2) return transpose_words<2>(matrices, lookahead);
  if (bytes == 4) return transpose_words<4>(matrices, lookahead);
  if (bytes == 8) return transpose_words<8>(matrices, lookahead);
  if (bytes == 16) return transpose_words<16>(matrices, lookahead);
#if LAYOUT_VECTOR_BYTES >= 32
  if (bytes == 3 && transpose_in_blocks<3, 32>(matrices, lookahead)) return;
  if (bytes == 6 && transpose_in_blocks<6, 32>(matrices, lookahead)) return;
#endif
  if (std::min(matrices.rows, matrices.cols) >= 4 && matrices.from.offsets == nullptr) {
    if (bytes < 4) return transpose_with_excess<4>(matrices, lookahead);
    if (bytes < 8) return transpose_with_excess<8>(matrices, lookahead);
    if (bytes < 16) return transpose_with_excess<16>(matrices, lookahead);
    if (bytes < 32) return transpose_with_excess<32>(matrices, lookahead);
  }
  if (bytes < 4) return transpose_elements<MoveBothEnds<2>>(matrices, lookahead);
  if (bytes < 8) return transpose_elements<MoveBothEnds<4>>(matrices, lookahead);
  if (bytes < 16) return transpose_elements<MoveBothEnds<8>>(matrices, lookahead);
  if (bytes <= 32) return transpose_elements<MoveBothEnds<16>>(matrices, lookahead);
  if (bytes < cache_line) return transpose_elements<MoveBothEnds<32>>(matrices, lookahead);
  transpose_long_elements(matrices, lookahead);
}

void swap_any(const Mirror& mirror, Lookahead& lookahead) {
  const Index bytes = mirror.element_bytes;
  if (bytes == 1 && swap_in_registers<1, vector_bytes>(mirror, lookahead)) return;
  if (bytes == 2 && swap_in_registers<2, vector_bytes>(mirror, lookahead)) return;
  if (bytes == 4 && swap_in_registers<4, vector_bytes>(mirror, lookahead)) return;
  if (bytes == 8 && swap_in_registers<8, vector_bytes>(mirror, lookahead)) return;
  if (bytes == 16 && swap_in_registers<16, vector_bytes>(mirror, lookahead)) return;
#if LAYOUT_VECTOR_BYTES >= 32
  if (bytes == 3 && swap_in_registers<3, 32>(mirror, lookahead)) return;
  if (bytes == 6 && swap_in_registers<6, 32>(mirror, lookahead)) return;
#endif
  if (bytes <= 2) return swap_blocks<ShortElements<1>>(mirror, lookahead);
  if (bytes <= 4) return swap_blocks<ShortElements<2>>(mirror, lookahead);
  if (bytes <= 8) return swap_blocks<ShortElements<4>>(mirror, lookahead);
  if (bytes <= 16) return swap_blocks<ShortElements<8>>(mirror, lookahead);
  if (bytes <= 32) return swap_blocks<ShortElements<16>>(mirror, lookahead);
  if (bytes < cache_line) return swap_blocks<ShortElements<32>>(mirror, lookahead);
  swap_blocks<LongElements>(mirror, lookahead);
}

constexpr Kernels kernels_named(const char* name, void (*finish_streaming)() = nullptr) {
  return {name,        vector_bytes,    transpose_any,   swap_any,
          copy_region, copy_any_vector, finish_streaming};
}
