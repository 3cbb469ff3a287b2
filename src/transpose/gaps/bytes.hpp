#pragma once
// Addressing and moving bytes inside the kernels for arrays with gaps.
//
// `OnHost` picks the form of a kernel; tests run the GPU form on a CPU. `launch(items, kernel)`
// runs items that do not depend on each other, after all earlier ones.

#include <layout/transpose/base/portable.hpp>
#include <layout/transpose/geometry/gaps.hpp>

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace layout::detail::gaps {

/// The widest word of at most 8 bytes that divides every address and length in `runs`.
inline Index word_bytes(const std::byte* data, const Runs& runs, Index further_strides = 0) {
  auto bits = static_cast<Index>(reinterpret_cast<std::uintptr_t>(data) % 8) | 8;
  bits |= runs.run_bytes | further_strides;
  for (int k = 0; k < runs.rank; ++k) bits |= runs.strides[k];
  return bits & -bits;
}

/// A GPU turns memcpy into single bytes unless it sees an aligned type. A CPU must not see one,
/// since the elements are of another type and may lie anywhere.
template <bool OnHost, class Word>
LAYOUT_FUNCTION void copy_word(void* to, const void* from) {
  if constexpr (OnHost) {
    memcpy(to, from, sizeof(Word));
  } else {
    *static_cast<Word*>(to) = *static_cast<const Word*>(from);
  }
}

template <bool OnHost, class Word>
LAYOUT_FUNCTION void swap_word(std::byte* a, std::byte* b) {
  Word first;
  Word second;
  copy_word<OnHost, Word>(&first, a);
  copy_word<OnHost, Word>(&second, b);
  copy_word<OnHost, Word>(a, &second);
  copy_word<OnHost, Word>(b, &first);
}

}  // namespace layout::detail::gaps
