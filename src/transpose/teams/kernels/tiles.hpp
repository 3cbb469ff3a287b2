#pragma once
// Tiles through scratch: lanes read one in the order of the source and write it in that of the
// destination. Of their team these kernels need only lane(), lanes(), scratch() and barrier().

#include <layout/transpose/teams/kernels/words.hpp>

#include <type_traits>

namespace layout::detail::teams {

enum class Way { in, out };  ///< `in` copies from the array, or an outer side, to scratch.

struct TileBounds {
  Size from = 0, to = 0;  ///< Where it starts in the two arrays.
  int extents[tile_rank] = {};
};

/// For callers that need not know the indices at which a tile or a strip starts.
struct IgnoreIndex {
  LAYOUT_FUNCTION void operator()(int /*axis*/, Size /*index*/) const {}
};

template <class Note = IgnoreIndex>
LAYOUT_FUNCTION TileBounds find_tile(const TilePlan& plan, Size item, const Note& note = {}) {
  TileBounds tile;
  auto number = static_cast<Count>(item);
  LAYOUT_UNROLL
  for (int axis = 0; axis < copy_rank; ++axis) {
    // The first two are always read, so they are valid even in a plan of lower rank.
    if (axis >= 2 && axis >= plan.rank) break;
    const GridAxis& grid = plan.grid[axis];
    const Count rest = number / grid.tiles;
    const Count digit = number - rest * grid.tiles.value();
    number = rest;
    tile.from += digit * grid.from;
    tile.to += digit * grid.to;
    if (axis < tile_rank) {
      tile.extents[axis] = digit + 1 == grid.tiles.value() ? grid.last : grid.extent;
    }
    note(axis, Size{digit} * static_cast<Count>(grid.extent));
  }
  return tile;
}

/// One lane's part of a tile.
struct TileStrip {
  Strip positions;
  Size offset = 0;  ///< From the start of the tile in its array.
  Count scratch_offset = 0;
};

template <class Note = IgnoreIndex>
LAYOUT_FUNCTION TileStrip find_strip(const TilePlan& plan, const TileSide& side,
                                     const TileBounds& tile, Count number, const Note& note = {}) {
  TileStrip strip{{0, side.spacing}};
  int least_left = 1;
  LAYOUT_UNROLL
  for (int axis = 0; axis < tile_rank; ++axis) {
    if (axis >= 2 && axis >= plan.tiled_rank) break;
    const TileSide::Digit& of = side.digits[axis];
    const Count digit = number / of.below - number / of.above * of.count;
    const int left = tile.extents[axis] - static_cast<int>(digit);
    least_left = lesser(least_left, left);
    if (axis == side.along) strip.positions.end = left;
    strip.offset += digit * of.stride;
    strip.scratch_offset += digit * of.scratch_stride;
    note(axis, digit);
  }
  if (least_left <= 0) strip.positions.end = 0;
  return strip;
}

/// Moves a strip between an array and scratch.
template <Way way, class W, class Cursor>
LAYOUT_FUNCTION void move_tile_strip(const TileSide& side, const TileStrip& strip, Cursor array,
                                     std::byte* scratch) {
  const Stepping<Count> held{scratch + strip.scratch_offset, side.scratch_step};
  if constexpr (way == Way::in) {
    move_strip<W, loads_in_flight<W>>(strip.positions, held, array);
  } else {
    move_strip<W>(strip.positions, array, held);
  }
}

/// Moves the tile that starts at `array`.
template <Way way, class W, class Team, class Array>
LAYOUT_FUNCTION void move_tile(const Team& team, const TilePlan& plan, const TileSide& side,
                               const TileBounds& tile, const Array& array, std::byte* scratch) {
  LAYOUT_NO_UNROLL
  for (Count number = team.lane(); number < side.strips; number += team.lanes()) {
    const TileStrip strip = find_strip(plan, side, tile, number);
    with_cursor(array + strip.offset, side.step, strip.positions,
                [&](auto cursor) { move_tile_strip<way, W>(side, strip, cursor, scratch); });
  }
}

/// For a plan without scratch: calls `body(strip, to, from)` with a cursor in each array.
template <class Team, class To, class From, class Body>
LAYOUT_FUNCTION void each_direct_strip(const Team& team, const TilePlan& plan,
                                       const TileBounds& tile, const To& to, const From& from,
                                       const Body& body) {
  LAYOUT_NO_UNROLL
  for (Count number = team.lane(); number < plan.to.strips; number += team.lanes()) {
    Size source = tile.from;
    const TileStrip strip = find_strip(plan, plan.to, tile, number, [&](int axis, Size index) {
      source += index * plan.from.digits[axis].stride;
    });
    const Strip& words = strip.positions;
    with_cursor(to + (tile.to + strip.offset), plan.to.step, words, [&](auto target) {
      with_cursor(from + source, plan.from.step, words,
                  [&](auto origin) { body(words, target, origin); });
    });
  }
}

/// What the launcher knows of a tile kernel.
struct TileKernel {
  TilePlan plan;

  Size items() const { return to_size(plan.tiles); }
};

template <class Work>
inline constexpr bool is_tile_kernel = std::is_base_of_v<TileKernel, Work>;

/// Runs a WordCopy. It also works in place where each tile lands on itself, as small matrices do.
/// `Back` copies from the destination to the source, here and in DirectCopy.
template <class W, class To = std::byte*, class From = std::byte*, bool Back = false>
class TileCopy : public TileKernel {
 public:
  TileCopy(const TilePlan& tiles, const To& to, const From& from)
      : TileKernel{tiles}, to_(to), from_(from) {}

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const TileBounds tile = find_tile(plan, item);
    const auto source = [&] {
      move_tile<Back ? Way::out : Way::in, W>(team, plan, plan.from, tile, from_ + tile.from,
                                              team.scratch());
    };
    const auto destination = [&] {
      move_tile<Back ? Way::in : Way::out, W>(team, plan, plan.to, tile, to_ + tile.to,
                                              team.scratch());
    };
    Back ? destination() : source();
    team.barrier();
    Back ? source() : destination();
  }

 private:
  To to_;
  From from_;
};

/// Runs a WordCopy whose runs are long in both arrays, so that they need no scratch.
template <class W, class To = std::byte*, class From = std::byte*, bool Back = false>
class DirectCopy : public TileKernel {
 public:
  DirectCopy(const TilePlan& tiles, const To& to, const From& from)
      : TileKernel{without_scratch(tiles)}, to_(to), from_(from) {}

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    each_direct_strip(team, plan, find_tile(plan, item), to_, from_,
                      [](const Strip& strip, auto to, auto from) {
                        if constexpr (Back) {
                          move_strip<W, loads_in_flight<W>>(strip, from, to);
                        } else {
                          move_strip<W, loads_in_flight<W>>(strip, to, from);
                        }
                      });
  }

 private:
  To to_;
  From from_;
};

}  // namespace layout::detail::teams
