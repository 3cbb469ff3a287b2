#pragma once
// What all kernels share.
//
// A kernel is built on the host for one launch. It offers items(), and run(team, item), which every
// thread of a team calls. It moves data only through its team:
//
//   size()                         bytes in an element
//   scratch()                      the team's own memory
//   barrier()                      waits for the team
//   transfer(way, rows, cols, outer, inner)
//                                  the whole team copies between outer(r)(c) and inner(r)(c), for
//                                  all r and c in any order, with no barrier before or after
//   transfer_down(...)             the same, where the costly part of an address is the column's
//   each_walk(count, body)         shares body(k) among groups of lanes, and inside it:
//   swap(first, second, bytes)     shared among the lanes of a group
//   follow(to, bytes, next)        the same: fills `to` from the Hop that next() gives, and that
//                                  from the one after, up to the last. It may look one further.
//   each_walk_where(count, test, body)
//                                  each_walk for the k that pass test(k). It may use one byte of
//                                  scratch a lane.

#include <layout/transpose/base/divisor.hpp>
#include <layout/transpose/teams/kernels/tiles.hpp>
#include <layout/transpose/teams/pass.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::detail::teams {

/// The least b with value <= 2^b.
inline Count bits_for(Index value) {
  Count bits = 0;
  while ((Index{1} << bits) < value) ++bits;
  return bits;
}

struct Hop {
  std::byte* from;
  bool is_last;
};

/// Evenly spaced elements.
struct Run {
  std::byte* first;
  Size stride;
  LAYOUT_FUNCTION std::byte* operator()(Size k) const { return first + k * stride; }
};

/// Fills scratch by `load` and empties it by `store`. Exchanging the two undoes the permutation.
template <class Team, class Load, class Store>
LAYOUT_FUNCTION void through_scratch(const Team& team, bool inverse, const Load& load,
                                     const Store& store) {
  // A loop, so that each transfer is compiled once.
  for (Way way = Way::in;; way = Way::out) {
    if ((way == Way::in) != inverse) {
      load(way);
    } else {
      store(way);
    }
    if (way == Way::out) return;
    team.barrier();
  }
}

struct Block {
  Size layer, row, col, rows, cols;
};

/// Cuts `layers` rectangles of rows x cols into blocks of at most height x width.
class Blocks {
 public:
  Blocks(Index layers, Index rows, Index cols, Index height, Index width)
      : down_(rows == 0 ? 1 : ceil_div(rows, height)),
        across_(ceil_div(cols, width)),
        count_(rows == 0 ? 0 : to_size(layers) * down_.value() * across_.value()),
        rows_(to_size(rows)),
        cols_(to_size(cols)),
        height_(to_size(height)),
        width_(to_size(width)) {}

  /// The matrices of a batch lie below each other. Each slice of the elements is a layer.
  explicit Blocks(const ShufflePass& pass)
      : Blocks(pass.slices, pass.batch * pass.rows, pass.cols, pass.height, pass.width) {}

  Size count() const { return count_; }

  LAYOUT_FUNCTION Block operator[](Size item) const {
    const Size down = item / across_;
    const Size layer = down / down_;
    const Size row = (down - layer * down_.value()) * height_;
    const Size col = (item - down * across_.value()) * width_;
    return {layer, row, col, lesser(height_, rows_ - row), lesser(width_, cols_ - col)};
  }

 private:
  Divisor<Size> down_, across_;
  Size count_, rows_, cols_, height_, width_;
};

/// Rows of elements in memory.
struct Rows {
  std::byte* first;
  Size row_bytes, pitch;

  LAYOUT_FUNCTION Run operator()(Size row) const { return {first + row * row_bytes, pitch}; }
  LAYOUT_FUNCTION Rows from(Size row, Size col) const {
    return {first + row * row_bytes + col * pitch, row_bytes, pitch};
  }
  LAYOUT_FUNCTION Rows transposed() const { return {first, pitch, row_bytes}; }
};

/// Chooses field by field. A choice between whole structures would put both in a GPU's memory.
LAYOUT_FUNCTION Rows either(bool is_first, const Rows& first, const Rows& second) {
  const auto pick = [is_first](auto one, auto other) { return is_first ? one : other; };
  return {pick(first.first, second.first), pick(first.row_bytes, second.row_bytes),
          pick(first.pitch, second.pitch)};
}

/// The array of a launch, as all rows of its batch.
class Array {
 public:
  Array(const ShufflePass& pass, const Launch& launch)
      : rows_{launch.data + pass.offset, to_size(pass.cols * pass.pitch), to_size(pass.pitch)},
        size_(to_size(pass.size)) {}

  LAYOUT_FUNCTION Rows at(const Block& block) const {
    Rows rows = rows_.from(block.row, block.col);
    rows.first += block.layer * size_;
    return rows;
  }

 private:
  Rows rows_;
  Size size_;
};

/// The team's scratch, as rows of `width` elements.
template <class Team>
LAYOUT_FUNCTION Rows scratch_rows(const Team& team, Size width) {
  return {team.scratch(), width * team.size(), team.size()};
}

}  // namespace layout::detail::teams
