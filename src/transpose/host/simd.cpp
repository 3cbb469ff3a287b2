// Compiles the kernels once for each instruction set, and picks one at run time.
#include <layout/transpose/host/simd.hpp>
#include <layout/transpose/host/simd_targets.hpp>

#include <algorithm>
#include <cstring>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "layout/transpose/host/simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace layout::detail::host::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Each part builds on those above it.
#include <layout/transpose/host/simd_copy.inl>
#if HWY_TARGET != HWY_SCALAR
#include <layout/transpose/host/simd_blocks.inl>
#include <layout/transpose/host/simd_narrow.inl>
#endif

template <Index Width>
void transpose_words(const Matrices& matrices, Lookahead& lookahead) {
#if HWY_TARGET != HWY_SCALAR
  if (transpose_narrow<Width>(matrices, lookahead)) return;
  if (transpose_in_blocks<Width, vector_bytes>(matrices, lookahead)) return;
#endif
  transpose_elements<MoveWord<Width>>(matrices, lookahead);
}

void transpose_any(const Matrices& matrices, Lookahead& lookahead) {
  const Index bytes = matrices.element_bytes;
  if (bytes == 1) return transpose_words<1>(matrices, lookahead);
  if (bytes == 2) return transpose_words<2>(matrices, lookahead);
  if (bytes == 4) return transpose_words<4>(matrices, lookahead);
  if (bytes == 8) return transpose_words<8>(matrices, lookahead);
  if (bytes == 16) return transpose_words<16>(matrices, lookahead);
  if (bytes < 4) return transpose_elements<MoveBothEnds<2>>(matrices, lookahead);
  if (bytes < 8) return transpose_elements<MoveBothEnds<4>>(matrices, lookahead);
  if (bytes < 16) return transpose_elements<MoveBothEnds<8>>(matrices, lookahead);
  if (bytes <= 32) return transpose_elements<MoveBothEnds<16>>(matrices, lookahead);
  if (bytes < cache_line) return transpose_elements<MoveBothEnds<32>>(matrices, lookahead);
  transpose_long_elements(matrices, lookahead);
}

}  // namespace
}  // namespace layout::detail::host::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace layout::detail::host {

HWY_EXPORT(transpose_any);
HWY_EXPORT(copy_region);
HWY_EXPORT(copy_and_prefetch);

void copy_transposed(const Matrices& matrices, Lookahead& lookahead) {
  HWY_DYNAMIC_DISPATCH(transpose_any)(matrices, lookahead);
}

void copy_rows(const Region& from, const Rows& to, Lookahead& lookahead) {
  HWY_DYNAMIC_DISPATCH(copy_region)(from, to, lookahead);
}

void copy_vector(const std::byte* from, std::byte* to, Index bytes, const std::byte* later) {
  HWY_DYNAMIC_DISPATCH(copy_and_prefetch)(from, to, bytes, later);
}

}  // namespace layout::detail::host
#endif
