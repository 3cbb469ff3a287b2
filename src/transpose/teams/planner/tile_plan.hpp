#pragma once
// Cuts a strided copy into tiles, and a tile into one strip of words for each lane. It runs at
// launch, when the alignment of the arrays is known, so it allocates nothing.

#include <layout/transpose/base/divisor.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/teams/kernels/words.hpp>

#include <array>
#include <initializer_list>

namespace layout::detail::teams {

inline constexpr int box_rank = 10;  ///< Nine axes of elements, and the words of an element.
inline constexpr int tile_rank = 6;  ///< A tile has extent 1 along the other axes.

/// The most bytes in a tile, for which SmallDivisor is exact.
inline constexpr Index most_tile_bytes = 44 << 10;

/// A stride in multiples of this counts something other than bytes, which the array turns into an
/// address. No offset in bytes reaches it.
inline constexpr unsigned tag_shift = 40;
inline constexpr Index tag = Index{1} << tag_shift;

/// A strided copy of words.
struct Box {
  /// Axis 0 counts the words of an element.
  Box(Index element_bytes, Index word_size, std::initializer_list<Axis> elements = {})
      : word(word_size) {
    add({element_bytes / word, word, word});
    for (const Axis& axis : elements) add(axis);
  }

  void add(const Axis& axis) { axes[static_cast<std::size_t>(rank++)] = axis; }

  Index word;  ///< Its bytes in scratch.
  std::array<Axis, box_rank> axes{};
  int rank = 0;
  int strip_axis = -1;  ///< If the box has this axis, a tile is made long on it first.
};

/// A tile's extent along each axis of a box.
using TileExtents = std::array<Index, box_rank>;

/// All sizes in a box of single bytes that a wider word must divide, or-ed together.
inline Index sizes_of(const Box& box) {
  Index sizes = box.axes[0].extent;
  for (std::size_t k = 1; k < box.axes.size(); ++k) {
    if (box.axes[k].extent > 1) sizes |= box.axes[k].from | box.axes[k].to;
  }
  return sizes;
}

/// A box of single bytes, in wider words.
inline Box in_words(Box box, Index word) {
  box.word = word;
  box.axes[0] = {box.axes[0].extent / word, word, word};
  return box;
}

/// A box as one tile.
inline TileExtents whole(const Box& box) {
  TileExtents tile{};
  for (std::size_t axis = 0; axis < tile.size(); ++axis) tile[axis] = box.axes[axis].extent;
  return tile;
}

/// How the lanes of a team go over a tile in the memory order of one of the two arrays. The number
/// of a strip has one digit for each axis, and these say where the strip starts.
struct TileSide {
  struct Digit {
    SmallDivisor below, above;  ///< The digit is number / below - number / above * count.
    Count count = 1, scratch_stride = 0;
    Size stride = 0;
  };

  Digit digits[tile_rank];
  Count strips = 1;
  int along = 0;    ///< The axis of the strips.
  int spacing = 1;  ///< Strips that share a line of the tile take turns.
  Count scratch_step = 0;
  Size step = 0;
};

struct GridAxis {
  Divisor<Count> tiles{1};
  Size from = 0, to = 0;     ///< From one tile to the next.
  int extent = 1, last = 1;  ///< Of a tile, and of the last one.
};

/// Its axes are those of the box in another order, with the tile's own first.
struct TilePlan {
  GridAxis grid[box_rank];
  TileSide from, to;
  int rank = 0, tiled_rank = 0;
  int place[3] = {};  ///< Where the first axes of the box went, or -1 for an extent of 1.
  Index tiles = 1, lanes = 1, scratch_bytes = 0;
};

struct TileLimits {
  Index lanes, warp_lanes;
  Index scratch_bytes;
  Index teams;             ///< Needed to keep the machine busy.
  Index strip_words = 16;  ///< Enough to outweigh finding where a strip starts.
};

TilePlan plan_tiles(const Box& box, const TileExtents& tile, const TileLimits& limits);

/// The same, with a tile that has long runs in both arrays.
TilePlan plan_tiles(const Box& box, const TileLimits& limits);

/// The same tiles, for lanes that read each word just before they write it. Of the source's side
/// only the strides and the step then count.
TilePlan without_scratch(TilePlan plan);

/// The scratch that a tile takes, with its padding. It does not depend on the word.
Index tile_bytes(const Box& box, const TileExtents& tile);

}  // namespace layout::detail::teams
