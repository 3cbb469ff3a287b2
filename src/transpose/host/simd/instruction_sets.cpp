#include <layout/transpose/host/simd/instruction_sets.hpp>

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace layout::detail::host {
namespace {

InstructionSet ask_processor() {
#ifdef __x86_64__
  const auto has = [](unsigned features, unsigned wanted) { return (features & wanted) == wanted; };
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  __get_cpuid(1, &eax, &ebx, &ecx, &edx);
  if (!has(ecx, bit_SSSE3)) return InstructionSet::baseline;
  if (!has(ecx, bit_OSXSAVE | bit_AVX | bit_FMA | bit_F16C)) return InstructionSet::ssse3;

  // The system must save the wider registers when it switches threads.
  constexpr unsigned saves_256_bits = 0x06, saves_512_bits = 0xE6;
  unsigned saved = 0;
  asm volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
  if (__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) == 0 || !has(saved, saves_256_bits) ||
      !has(ebx, bit_AVX2 | bit_BMI | bit_BMI2)) {
    return InstructionSet::ssse3;
  }
  const unsigned avx512 = bit_AVX512F | bit_AVX512CD | bit_AVX512VL | bit_AVX512DQ | bit_AVX512BW;
  return has(ebx, avx512) && has(saved, saves_512_bits) ? InstructionSet::avx512
                                                        : InstructionSet::avx2;
#else
  return InstructionSet::baseline;
#endif
}

const Kernels* widest_kernels() {
  for (int set = static_cast<int>(widest_instruction_set()); set >= 0; --set) {
    if (const Kernels* found = highway_kernels(static_cast<InstructionSet>(set))) return found;
  }
  return &plain_kernels;
}

}  // namespace

#ifndef LAYOUT_HAS_HIGHWAY
const Kernels* highway_kernels(InstructionSet /*set*/) {
  return nullptr;
}
#endif

InstructionSet widest_instruction_set() {
  static const InstructionSet widest = ask_processor();
  return widest;
}

const Kernels*& kernels() {
  static const Kernels* chosen = widest_kernels();
  return chosen;
}

std::string describe_kernels() {
  return std::string("with the ") + kernels()->name + " kernels\n";
}

}  // namespace layout::detail::host
