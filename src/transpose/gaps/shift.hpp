#pragma once
// Narrows or widens the gaps of an array in its own memory.
//
// A position counts the bytes of the runs alone. Closing goes from the first position to the last,
// in waves. A wave that lands before its own source begins is copied directly; any other goes
// through a buffer. Opening does the same from the back.

#include <layout/transpose/gaps/bytes.hpp>
#include <layout/transpose/geometry/gaps.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace layout::detail::gaps {

/// Runs in memory. Position 0 lies `origin` bytes from `base`.
struct Side {
  Runs runs;
  std::byte* base;
  Index origin;

  LAYOUT_FUNCTION Index offset(Index run) const { return origin + offset_of_run(runs, run); }
};

/// Copies the positions [begin, end). One work item takes `grain` bytes, in the order that is safe
/// when the two sides overlap.
template <bool OnHost>
struct CopyWave {
  Side from;
  Side to;
  Index begin;
  Index end;
  Index grain;
  Index word;
  bool backwards;

  LAYOUT_FUNCTION void operator()(Index item) const {
    const Index run_bytes = from.runs.run_bytes;
    const Index first = begin + item * grain;
    const Index last = lesser(first + grain, end);
    const Index step = backwards ? -1 : 1;
    Index run = (backwards ? last - 1 : first) / run_bytes;
    for (Index left = last - first; left > 0;) {
      // Along the fastest axis, addresses advance without a division.
      Index source = from.offset(run);
      Index target = to.offset(run);
      const Index along = run % from.runs.extents[0];
      for (Index runs = backwards ? along + 1 : from.runs.extents[0] - along; runs > 0 && left > 0;
           --runs, run += step) {
        const Index start = run * run_bytes;
        const Index skipped = first > start ? first - start : 0;
        const Index bytes = lesser(run_bytes, last - start) - skipped;
        copy(to.base + (target + skipped), from.base + (source + skipped), bytes);
        left -= bytes;
        source += step * from.runs.strides[0];
        target += step * to.runs.strides[0];
      }
    }
  }

  LAYOUT_FUNCTION void copy(std::byte* target, const std::byte* source, Index bytes) const {
#if !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__) && !defined(__SYCL_DEVICE_ONLY__)
    if constexpr (OnHost) {
      std::memmove(target, source, static_cast<std::size_t>(bytes));
      return;
    }
#endif
    if (word == 8) return copy_words<std::uint64_t>(target, source, bytes);
    if (word == 4) return copy_words<std::uint32_t>(target, source, bytes);
    copy_words<std::uint8_t>(target, source, bytes);
  }

  template <class Word>
  LAYOUT_FUNCTION void copy_words(std::byte* target, const std::byte* source, Index bytes) const {
    constexpr Index size = sizeof(Word);
    for (Index done = 0; done < bytes; done += size) {
      const Index at = backwards ? bytes - size - done : done;
      copy_word<OnHost, Word>(target + at, source + at);
    }
  }
};

/// Without a buffer, one thread copes with the overlap in waves of this size.
inline constexpr Index unbuffered_wave = Index{64} << 10;

/// The buffer to take for an array where `wanted` bytes would do and `room` are allowed.
inline Index buffer_bytes(Index array_bytes, Index wanted, Index room) {
  constexpr Index least = 4096;
  const Index bytes = std::min({wanted, room, array_bytes});
  return bytes < least ? 0 : bytes / 8 * 8;
}

template <bool OnHost, class Launch>
void run_shift(const Shift& shift, std::byte* data, std::byte* buffer, Index buffer_size,
               const Launch& launch) {
  const Index word = std::min(word_bytes(data, shift.from), word_bytes(data, shift.to));
  const Index grain = OnHost ? 4096 : word;
  const Index wave = buffer_size > 0 ? buffer_size : unbuffered_wave;
  const Side from{shift.from, data, 0};
  const Side to{shift.to, data, 0};
  Side held{shift.from, buffer, 0};
  for (Index k = 0, stride = held.runs.run_bytes; k < held.runs.rank; ++k) {
    held.runs.strides[k] = stride;
    stride *= held.runs.extents[k];
  }

  for (Index done = 0, total = shift.bytes(); done < total;) {
    const Index direct = direct_wave(shift, done, wave);
    const Index bytes = direct > 0 ? direct : std::min(wave, total - done);
    const Index begin = shift.closes ? done : total - done - bytes;
    const auto copy = [&](const Side& source, const Side& target, Index each) {
      launch(ceil_div(bytes, each),
             CopyWave<OnHost>{source, target, begin, begin + bytes, each, word, !shift.closes});
    };
    if (direct > 0 || buffer_size == 0) {
      copy(from, to, direct > 0 ? grain : bytes);
    } else {
      held.origin = -begin;
      copy(from, held, grain);
      copy(held, to, grain);
    }
    done += bytes;
  }
}

}  // namespace layout::detail::gaps
