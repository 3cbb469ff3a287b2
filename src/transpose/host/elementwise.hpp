#pragma once
// Makes a Conversion of a function on single elements. Its loop is compiled with the caller's code,
// so that the function is inlined and vectorised.

#include <layout/transpose/host/conversion.hpp>
#include <layout/transpose/host/simd/instruction_sets.hpp>

#include <cstddef>
#include <type_traits>

namespace layout::detail::host {

template <class To, class From, class Assign>
class Elementwise {
 public:
  /// `assign(To&, const From&)` must outlive the result. Both arrays must be aligned. Unless
  /// `movable`, it is given the source's own elements, and never copies of their bytes.
  static Conversion of(const Assign& assign, bool movable = true) {
    Conversion conversion{apply, &assign, apply_along, !movable || alignof(From) > cache_line};
#if defined(__x86_64__) && !defined(__AVX2__) && !defined(__CUDACC__) && !defined(__HIP__)
    if (widest_instruction_set() >= InstructionSet::avx2) conversion.apply = apply_avx2;
#endif
    return conversion;
  }

 private:
  /// A copy tells the compiler that no store changes what the function has captured.
  using Held = std::conditional_t<std::is_trivially_copyable_v<Assign> && sizeof(Assign) <= 64,
                                  const Assign, const Assign&>;

  static LAYOUT_INLINE void loop(Held assign, To* to, const From* from, Index count) {
    // At -O2, GCC vectorises only a loop whose length it knows.
    constexpr Index stretch = 16;
    Index done = 0;
    for (; done + stretch <= count; done += stretch) {
#if defined(__GNUC__) && !defined(__clang__) && !defined(__CUDACC__)
#pragma GCC ivdep
#pragma GCC unroll 4
#endif
      for (Index k = 0; k < stretch; ++k) assign(to[done + k], from[done + k]);
    }
    for (; done < count; ++done) assign(to[done], from[done]);
  }

  static LAYOUT_INLINE void run(const void* state, const std::byte* from, std::byte* to,
                                Index count) {
    const auto& assign = *static_cast<const Assign*>(state);
    auto* const results = reinterpret_cast<To*>(to);
    if constexpr (std::is_same_v<To, From>) {
      if (from == to) return loop(assign, results, results, count);
    }
    loop(assign, results, reinterpret_cast<const From*>(from), count);
  }

  static void apply(const void* state, const std::byte* from, std::byte* to, Index count) {
    run(state, from, to, count);
  }

  static void apply_along(const void* state, const std::byte* from, std::byte* to, Axis line) {
    Held assign = *static_cast<const Assign*>(state);
    for (Index k = 0; k < line.extent; ++k) {
      assign(*reinterpret_cast<To*>(to + k * line.to),
             *reinterpret_cast<const From*>(from + k * line.from));
    }
  }

#if defined(__x86_64__) && !defined(__AVX2__) && !defined(__CUDACC__) && !defined(__HIP__)
  // Without fused multiply-adds, so that every processor rounds alike.
  [[gnu::target("avx2")]] static void apply_avx2(const void* state, const std::byte* from,
                                                 std::byte* to, Index count) {
    run(state, from, to, count);
  }
#endif
};

}  // namespace layout::detail::host
