#pragma once
// One launch of a pass that consists of plain copies: a shift, or a pass of the slide route.
// planner/slide.hpp explains groups, places and cells.

#include <layout/transpose/teams/tile_plan.hpp>

namespace layout::detail::teams {

/// Where equal groups lie in the source. They take turns with `run` bytes each. When each has had
/// `lap` bytes, `skipped` bytes belong to none of them. A position counts the bytes of one place.
/// With count = 2, run = 2, lap = 4 and skipped = 1:
///
///   address    0 1 2 3 4 5 6 7 8 9 10 11 12
///   place      0 0 1 1 0 0 1 1 - 0  0  1  1
///   position   0 1 0 1 2 3 2 3 - 4  5  4  5
struct Places {
  Index count = 1;
  Index size = 0;  ///< Of one place. Positions wrap round at it, and stay below most_position.
  Index run = 0, lap = 0, skipped = 0;
  Index back = 0;  ///< Group g lies in place g - back, or in the last if there is no such place.
};

/// Kernels divide positions in 31 bits, and add up all but the gaps between runs in 32.
inline constexpr Index most_position = INT32_MAX, most_gap = UINT32_MAX;

/// Where a position of the first place lies.
constexpr Index offset_in(const Places& places, Index position) {
  return position + position / places.run * (places.count - 1) * places.run +
         position / places.lap * places.skipped;
}

inline constexpr int cell_rank = 4;

/// Axes that share one index, a cell, though their strides have nothing in common. Fastest first.
struct Cells {
  int rank = 0;
  Index extents[cell_rank] = {}, strides[cell_rank] = {};
  /// A step to the next cell also adds so many bytes to an IndexedOffset. They only give the cells
  /// their rank in the order of the lanes, and the kernel takes them off again.
  Index ordering_bytes = 0;
};

struct CopyLaunch {
  enum class Kind {
    plain,
    lone_tile,    ///< One team reads all before it writes, so the two sides may overlap.
    to_place,     ///< The destination's strides count positions.
    from_places,  ///< So do the source's. Its index counts groups, and the destination's cells.
  };

  /// The first element of a side. In a place it is `base` plus the offset of position `first`.
  struct Start {
    bool in_workspace = false;
    Index base = 0;
    Index first = 0;
  };

  Kind kind = Kind::plain;
  WordCopy words{1, 1};  ///< In words of one byte.
  Start from, to;
  Places places;
  Cells cells;
  bool has_long_runs = false;  ///< On both sides, so that it needs no scratch.
};

/// The widest word that divides every address of a copy.
inline Index word_of(const CopyLaunch& copy, const std::byte* data) {
  const Places& places = copy.places;
  Index sizes = sizes_of(copy.words) | copy.from.base | copy.from.first | copy.to.base |
                copy.to.first | places.size | places.run | places.skipped;
  for (const Index stride : copy.cells.strides) sizes |= stride;
  return word_bytes(data, sizes);
}

inline TilePlan tiles_of(const CopyLaunch& copy, TileLimits limits, Index word) {
  const WordCopy words = in_words(copy.words, word);
  limits.strip_words = tuning::long_strip_words;
  return copy.kind == CopyLaunch::Kind::lone_tile ? plan_tiles(words, whole(words), limits)
                                                  : plan_tiles(words, limits);
}

}  // namespace layout::detail::teams
