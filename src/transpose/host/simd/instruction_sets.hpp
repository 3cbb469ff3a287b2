#pragma once
// Which vector instructions the processor has, and the kernels that were compiled for them.

#include <layout/transpose/host/simd/simd.hpp>

#define LAYOUT_INLINE inline __attribute__((always_inline))
#define LAYOUT_NOINLINE __attribute__((noinline))

namespace layout::detail::host {

/// Each includes those before it. Only x86-64 has more than what the build may take for granted.
enum class InstructionSet { baseline, ssse3, avx2, avx512 };

/// The widest that both the processor and the system support.
InstructionSet widest_instruction_set();

extern const Kernels plain_kernels;

/// Null where the build has none for this set.
const Kernels* highway_kernels(InstructionSet set);

}  // namespace layout::detail::host
