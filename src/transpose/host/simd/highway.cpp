// The kernels on Highway's vectors, compiled once for each instruction set.

// Only these targets are compiled, whatever others a later Highway has. Zen 4, Sapphire Rapids and
// AVX10 add nothing that the kernels use to AVX3, and run that; nor does SSE4 to SSSE3. The kernels
// keep arrays of registers, which the sizeless vectors of SVE and RISC-V do not allow. The bit
// after HWY_NEON is that of NEON without AES, where Highway tells them apart.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS \
  (~(HWY_AVX3 | HWY_AVX2 | HWY_SSSE3 | HWY_NEON | HWY_NEON << 1 | HWY_EMU128 | HWY_SCALAR))
#if !defined(__x86_64__) && !defined(HWY_COMPILE_ONLY_STATIC)
#define HWY_COMPILE_ONLY_STATIC
#endif
// Its assertions are all that would need its library.
#undef HWY_IS_DEBUG_BUILD
#define HWY_IS_DEBUG_BUILD 0

#include <layout/transpose/host/simd/instruction_sets.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "layout/transpose/host/simd/highway.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
#undef LAYOUT_VECTOR_BYTES
#define LAYOUT_VECTOR_BYTES (HWY_TARGET == HWY_AVX3 ? 64 : HWY_TARGET == HWY_AVX2 ? 32 : 16)

HWY_BEFORE_NAMESPACE();
namespace layout::detail::host::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

#include <layout/transpose/host/simd/highway_shuffles.inl>

#include <layout/transpose/host/simd/kernels.inl>

}  // namespace
}  // namespace layout::detail::host::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace layout::detail::host {

const Kernels* highway_kernels([[maybe_unused]] InstructionSet set) {
#if HWY_TARGETS & HWY_AVX3
  static constexpr Kernels avx512 = N_AVX3::kernels_named("AVX-512", [] { hwy::FlushStream(); });
  if (set == InstructionSet::avx512) return &avx512;
#endif
#if HWY_TARGETS & HWY_AVX2
  static constexpr Kernels avx2 = N_AVX2::kernels_named("AVX2", [] { hwy::FlushStream(); });
  if (set == InstructionSet::avx2) return &avx2;
#endif
#if HWY_TARGETS & HWY_SSSE3
  static constexpr Kernels ssse3 = N_SSSE3::kernels_named("SSSE3");
  if (set == InstructionSet::ssse3) return &ssse3;
#endif
#if HWY_STATIC_TARGET & (HWY_NEON | HWY_NEON << 1)
  static constexpr Kernels neon = HWY_NAMESPACE::kernels_named("NEON");
  if (set == InstructionSet::baseline) return &neon;
#endif
  return nullptr;
}

}  // namespace layout::detail::host
#endif
