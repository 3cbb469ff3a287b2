#pragma once
// The launches of the slide route, which docs/how-it-works.md explains.
//
// One digit of the index cuts the array into equal groups. A group's place is the addresses that it
// has in the source. The first pass writes each group, in the order of the destination, into the
// place before its own, `lead` rows late. The second slides all groups to their final addresses,
// from the front, in chunks that end before the first byte that is still to be read.

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/teams/box_copy.hpp>
#include <layout/transpose/teams/planner/pieces.hpp>

#include <cstddef>
#include <optional>
#include <vector>

namespace layout::detail::teams {

/// A dense permutation as a copy of units, with its axes in the order of the source, fastest first.
struct Field {
  Axes axes;
  Index unit, bytes;
};

/// Neighbouring axes of the source, taken as one. Their joint index is a cell.
struct Span {
  Span(const Field& field, std::size_t first_axis, std::size_t axis_count);

  std::size_t first, count;
  Index cells = 1;
  Index cell_bytes;  ///< The stride of a cell in the source.
  Index fast_bytes;  ///< What the destination's axes before the span's first cover.
  Index slow_bytes;  ///< And those up to its last.
  Index run_bytes;   ///< What consecutive cells fill of the destination without a jump.
};

/// Cell i is in group i / width % groups, or is left over past the last whole round.
struct Grouping {
  Grouping(const Field& field, const Span& cut, Index group_count, Index cells_a_turn, Index room);

  /// Whether the workspace holds it, and the kernels can address it.
  bool fits() const;

  Span span;
  Index width, rounds;
  Places places;
  Index left_bytes;  ///< Of the cells that are left over. They wait at the end of the workspace.

  /// A row is a stretch of the destination of which each group has the same share, `row_bytes`.
  Index rows, row_bytes;
  Index lead = 0;
  Index held_bytes = 0;  ///< The workspace for the first group, and later for the wrapped ends.
};

class Slide {
 public:
  /// None if the groups lie so unevenly in the source that the lead leaves no room for a chunk.
  static std::optional<Slide> plan(const Field& field, const Grouping& grouping);

  const Grouping& grouping() const { return grouping_; }
  Index workspace_bytes() const { return grouping_.held_bytes + grouping_.left_bytes; }

  Index sorting_launches() const { return grouping_.places.count + 1 + leftovers(); }
  BoxCopy sorting(Index number) const;

  Index sliding_launches() const { return 1 + static_cast<Index>(chunks_.size()) + leftovers(); }
  BoxCopy sliding(Index number) const;

 private:
  struct Chunk {
    Index first_row;
    Piece piece;
  };

  /// The axes of a group as they lie in the source, in a place and in the destination.
  struct Boxes {
    Box sort{1, 1}, slide{1, 1};
  };

  Slide(const Field& field, const Grouping& grouping);

  Index leftovers() const { return grouping_.left_bytes > 0 ? 1 : 0; }
  Boxes boxes_of(const Field& field, Index width, Index rounds, Index groups) const;
  BoxCopy to_destination(const Box& box) const;

  Grouping grouping_;
  Index cell_stride_;  ///< In the destination: bytes, and a tag if the span has several axes.
  Cells cells_;
  Axes row_axes_;  ///< From positions to the destination.
  Boxes group_, left_;
  std::vector<Chunk> chunks_;
};

}  // namespace layout::detail::teams
