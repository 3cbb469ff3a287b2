#pragma once
// The tile kernel with a functor between the source and the destination.

#include <layout/transpose/teams/kernels/tiles.hpp>

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace layout::detail::teams {

/// The bytes of a T, as the widest words that its alignment allows.
template <class T, std::size_t Align = alignof(T)>
struct __attribute__((may_alias)) WordsOf {
  using Part = std::conditional_t<
      (Align >= 8), std::uint64_t,
      std::conditional_t<Align == 4, std::uint32_t,
                         std::conditional_t<Align == 2, std::uint16_t, std::uint8_t>>>;

  alignas(Align) Part parts[sizeof(T) / sizeof(Part)];
};

/// Calls `assign(To&, const From&)` once for each element of a copy, in the order of the
/// destination. A tile waits in scratch as it was read. Elements that are long, or that may not be
/// moved as bytes, are read where they lie instead.
template <class To, class From, class Assign, bool FromMovesAsBytes>
class TileAssign : public TileKernel {
 public:
  TileAssign(const TilePlan& tiles, std::byte* to, std::byte* from, const Assign& assign)
      : TileKernel{uses_scratch ? tiles : without_scratch(tiles)},
        to_(to),
        from_(from),
        assign_(assign) {}

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const TileBounds tile = find_tile(plan, item);
    if constexpr (uses_scratch) {
      move_tile<Way::in, WordsOf<From>>(team, plan, plan.from, tile, from_ + tile.from,
                                        team.scratch());
      team.barrier();
      LAYOUT_NO_UNROLL
      for (Count number = team.lane(); number < plan.to.strips; number += team.lanes()) {
        const TileStrip strip = find_strip(plan, plan.to, tile, number);
        assign_strip(strip.positions, Stepping<Size>{to_ + tile.to + strip.offset, plan.to.step},
                     Stepping<Count>{team.scratch() + strip.scratch_offset, plan.to.scratch_step});
      }
    } else {
      each_direct_strip(team, plan, tile, to_, from_, [&](const Strip& strip, auto to, auto from) {
        assign_strip(strip, to, from);
      });
    }
  }

 private:
  static constexpr bool uses_scratch = FromMovesAsBytes &&
                                       Index{sizeof(From)} <= tuning::longest_in_scratch &&
                                       Index{alignof(From)} <= widest_word;

  /// Not unrolled, since the functor may be long.
  template <class ToCursor, class FromCursor>
  LAYOUT_FUNCTION void assign_strip(Strip strip, ToCursor to, FromCursor from) const {
    LAYOUT_NO_UNROLL
    for (; strip.end > 0; strip.end -= strip.step) {
      assign_(*reinterpret_cast<To*>(to()), *reinterpret_cast<const From*>(from()));
    }
  }

  std::byte *to_, *from_;
  Assign assign_;
};

}  // namespace layout::detail::teams
