#pragma once
// How one lane of a GPU team moves its share of the data: as a strip of evenly spaced words.

#include <layout/transpose/base/portable.hpp>
#include <layout/transpose/teams/tile_plan.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::detail::teams {

/// May stand for any part of an element.
template <class Part, int Parts = 1>
struct __attribute__((may_alias, aligned(sizeof(Part) * Parts))) Word {
  Part parts[Parts];
};

/// Calls `visitor` with the widest word of at most `bytes`, among the sizes or-ed into `Sizes`.
template <unsigned Sizes = 1 | 2 | 4 | 8 | 16, class Visitor>
void with_word(Index bytes, const Visitor& visitor) {
  if constexpr ((Sizes & 16U) != 0) {
    if (bytes >= 16) return visitor(Word<std::uint64_t, 2>{});
  }
  if constexpr ((Sizes & 8U) != 0) {
    if (bytes >= 8) return visitor(Word<std::uint64_t>{});
  }
  if constexpr ((Sizes & 4U) != 0) {
    if (bytes >= 4) return visitor(Word<std::uint32_t>{});
  }
  if constexpr ((Sizes & 2U) != 0) {
    if (bytes >= 2) return visitor(Word<std::uint16_t>{});
  }
  visitor(Word<std::uint8_t>{});
}

/// A cursor gives the address of the next word each time it is called. This one only adds.
template <class Step>
struct Stepping {
  std::byte* at;
  Step step;

  LAYOUT_FUNCTION std::byte* operator()() {
    std::byte* const now = at;
    at += step;
    return now;
  }
};

/// The positions 0, step, 2 * step... below `end`.
struct Strip {
  int end, step;
};

/// Calls `body` with a cursor for a strip. An array is a pointer, or has a + and this function.
template <class Body>
LAYOUT_FUNCTION void with_cursor(std::byte* array, Size step, const Strip& /*strip*/,
                                 const Body& body) {
  body(Stepping<Size>{array, step});
}

/// Does store(load()) for each position. `Batch` loads come before the first store, so that their
/// latencies overlap, and only the last batch tests for the end word by word.
template <int Batch, class Load, class Store>
LAYOUT_FUNCTION void in_batches(Strip strip, Load load, Store store) {
  using Value = decltype(load());
  LAYOUT_NO_UNROLL
  for (; strip.end > (Batch - 1) * strip.step; strip.end -= Batch * strip.step) {
    Value values[Batch];
    LAYOUT_UNROLL
    for (int k = 0; k < Batch; ++k) values[k] = load();
    LAYOUT_UNROLL
    for (int k = 0; k < Batch; ++k) store(values[k]);
  }
  if (strip.end <= 0) return;
  // With a break in these loops, clang would not unroll them.
  Value values[Batch - 1] = {};
  LAYOUT_UNROLL
  for (int k = 0; k < Batch - 1; ++k) {
    if (k * strip.step < strip.end) values[k] = load();
  }
  LAYOUT_UNROLL
  for (int k = 0; k < Batch - 1; ++k) {
    if (k * strip.step < strip.end) store(values[k]);
  }
}

/// Copies a strip from one cursor to another.
template <class W, int Batch = 4, class ToCursor, class FromCursor>
LAYOUT_FUNCTION void move_strip(const Strip& strip, ToCursor to, FromCursor from) {
  in_batches<Batch>(
      strip, [&] { return *reinterpret_cast<const W*>(from()); },
      [&](const W& value) { *reinterpret_cast<W*>(to()) = value; });
}

/// How many words a lane asks of main memory before it waits for the first.
template <class W>
inline constexpr int loads_in_flight = sizeof(W) > 16  ? 2
                                       : sizeof(W) > 8 ? 4
                                                       : 8;

}  // namespace layout::detail::teams
