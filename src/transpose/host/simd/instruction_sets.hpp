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

/// The functions of simd.hpp, for one instruction set.
struct Kernels {
  const char* name;
  Index vector_bytes;
  void (*copy_transposed)(const Matrices&, Lookahead&);
  void (*swap_transposed)(const Mirror&, Lookahead&);
  void (*copy_rows)(const Region&, const Rows&, Lookahead&);
  void (*copy_vector)(const std::byte*, std::byte*, Index);
  void (*finish_streaming)();  ///< Null unless they can stream.
};

extern const Kernels plain_kernels;

/// Null where the build has none for this set.
const Kernels* highway_kernels(InstructionSet set);

/// Those in use: at first, the widest that can run. Tests change them between calls.
const Kernels*& kernels();

}  // namespace layout::detail::host
