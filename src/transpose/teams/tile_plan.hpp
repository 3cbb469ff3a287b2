#pragma once
// Cuts a strided copy into tiles, and a tile into one strip of words for each lane. It runs at
// launch, when the alignment of the arrays is known, so it allocates nothing.
//
// A word is what a lane moves at once: 1 to 16 bytes. Take a tile of 2 x 4 words that is to be
// transposed by four lanes. Each word shows its lane:
//
//   read from the source   0 1 2 3      written to the destination   0 1
//                          0 1 2 3                                   2 3
//                                                                    0 1
//                                                                    2 3
//
// On both sides neighbouring lanes touch neighbouring words, and a lane's own words, its strip, are
// evenly spaced. So a lane finds its strip once, and from there only adds to its addresses.

#include <layout/transpose/base/divisor.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/teams/tuning.hpp>

#include <array>
#include <cstdint>
#include <initializer_list>

namespace layout::detail::teams {

using Size = std::uint64_t;   ///< Byte offsets, and anything that grows with the batch.
using Count = std::uint32_t;  ///< Positions within one block.

inline Size to_size(Index value) {
  return static_cast<Size>(value);
}

inline constexpr Index widest_word = 16;

/// The widest word that divides the address and every size or stride that was or-ed into `sizes`.
inline Index word_bytes(const void* address, Index sizes) {
  const auto low_bits = static_cast<Index>(reinterpret_cast<std::uintptr_t>(address) % widest_word);
  const Index bits = low_bits | sizes | widest_word;
  return bits & -bits;
}

inline constexpr int copy_rank = 10;  ///< Nine axes of elements, and the words of an element.
inline constexpr int tile_rank = 6;   ///< A tile has extent 1 along the other axes.

/// The most bytes in a tile, for which SmallDivisor is exact.
inline constexpr Index most_tile_bytes = 44 << 10;

/// A stride or offset that counts two things: bytes, and an index such as the number of a group,
/// which the array itself turns into an address. Both travel in one integer, so that the tile
/// kernels add and multiply them together, and need not know.
struct IndexedOffset {
  static constexpr unsigned byte_bits = 40, index_bits = 22;
  static constexpr Index most_bytes = (Index{1} << byte_bits) - 1;

  Count index;
  Size bytes;

  LAYOUT_FUNCTION static constexpr IndexedOffset unpacked(Size packed) {
    return {static_cast<Count>(packed >> byte_bits), packed & Size{most_bytes}};
  }
  constexpr Index packed() const { return static_cast<Index>(Size{index} << byte_bits | bytes); }
};

/// A strided copy of words, with room for its axes. A stride may be a packed IndexedOffset.
struct WordCopy {
  /// Axis 0 counts the words of an element.
  WordCopy(Index element_bytes, Index word_size, std::initializer_list<Axis> elements = {})
      : word(word_size) {
    add({element_bytes / word, word, word});
    for (const Axis& axis : elements) add(axis);
  }

  void add(const Axis& axis) { axes[static_cast<std::size_t>(rank++)] = axis; }

  Index word;  ///< Its bytes in scratch.
  std::array<Axis, copy_rank> axes{};
  int rank = 0;
  int strip_axis = -1;  ///< If the copy has this axis, a tile is made long on it first.
};

/// The axes of a copy that transposes matrices.
inline constexpr int column_axis = 1, row_axis = 2;

/// A tile's extent along each axis of a copy.
using TileExtents = std::array<Index, copy_rank>;

/// All sizes in a copy of single bytes that a wider word must divide, or-ed together.
inline Index sizes_of(const WordCopy& copy) {
  Index sizes = copy.axes[0].extent;
  for (std::size_t k = 1; k < copy.axes.size(); ++k) {
    if (copy.axes[k].extent > 1) sizes |= copy.axes[k].from | copy.axes[k].to;
  }
  return sizes;
}

/// A copy of single bytes, in wider words.
inline WordCopy in_words(WordCopy copy, Index word) {
  copy.word = word;
  copy.axes[0] = {copy.axes[0].extent / word, word, word};
  return copy;
}

/// A copy as one tile.
inline TileExtents whole(const WordCopy& copy) {
  TileExtents tile{};
  for (std::size_t axis = 0; axis < tile.size(); ++axis) tile[axis] = copy.axes[axis].extent;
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

/// Its axes are those of the copy in another order, with the tile's own first.
struct TilePlan {
  GridAxis grid[copy_rank];
  TileSide from, to;
  int rank = 0, tiled_rank = 0;
  int grid_axis[3] = {};  ///< Where the first axes of the copy went, or -1 for an extent of 1.
  Index tiles = 1, lanes = 1, scratch_bytes = 0;
};

struct TileLimits {
  Index lanes, warp_lanes;
  Index scratch_bytes;
  Index teams;  ///< Needed to keep the machine busy.
  Index strip_words = tuning::strip_words;
};

TilePlan plan_tiles(const WordCopy& copy, const TileExtents& tile, const TileLimits& limits);

/// The same, with a tile that has long runs in both arrays.
TilePlan plan_tiles(const WordCopy& copy, const TileLimits& limits);

/// The same tiles, for lanes that read each word just before they write it. Of the source's side
/// only the strides and the step then count.
TilePlan without_scratch(TilePlan plan);

/// The scratch that a tile takes, with its padding. It does not depend on the word.
Index tile_bytes(const WordCopy& copy, const TileExtents& tile);

}  // namespace layout::detail::teams
