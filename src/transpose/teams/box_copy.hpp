#pragma once
// One launch of a pass that consists of plain copies: a shift, or a pass of the slide route.

#include <layout/transpose/teams/planner/tile_plan.hpp>

namespace layout::detail::teams {

/// The addresses of equal groups that lie interleaved. The groups take turns with `run` bytes each.
/// When each has had `stretch` bytes, `skipped` bytes belong to none of them. A position counts the
/// bytes of one place.
struct Places {
  Index count = 1;
  Index size = 0;  ///< Of one place. Positions wrap round at it, and stay below most_position.
  Index run = 0, stretch = 0, skipped = 0;
  Index back = 0;  ///< Group g lies in place g - back, or in the last if there is no such place.
};

/// Kernels divide positions in 31 bits, and add up all but the gaps between runs in 32.
inline constexpr Index most_position = INT32_MAX, most_gap = UINT32_MAX;

/// Where a position of the first place lies.
constexpr Index offset_in(const Places& places, Index position) {
  return position + position / places.run * (places.count - 1) * places.run +
         position / places.stretch * places.skipped;
}

inline constexpr int cell_rank = 4;

/// Axes that share one index, a cell, though their strides have nothing in common. Fastest first.
struct Cells {
  int rank = 0;
  Index extents[cell_rank] = {}, strides[cell_rank] = {};
  Index counted = 0;  ///< Bytes a cell that offsets have beside its tag, to give lanes their order.
};

struct BoxCopy {
  enum class Kind {
    plain,
    lone_tile,    ///< One team reads all before it writes, so the two sides may overlap.
    to_place,     ///< The destination's strides count positions.
    from_places,  ///< So do the source's. Its tags count groups, and the destination's cells.
  };

  /// The first element of a side. In a place it is `base` plus the offset of position `first`.
  struct Start {
    bool in_workspace = false;
    Index base = 0;
    Index first = 0;
  };

  Kind kind = Kind::plain;
  Box box{1, 1};  ///< In words of one byte.
  Start from, to;
  Places places;
  Cells cells;
  bool has_long_runs = false;  ///< On both sides, so that it needs no scratch.
};

}  // namespace layout::detail::teams
