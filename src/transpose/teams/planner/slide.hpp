#pragma once
// The slide route does any permutation in two passes of plain copies. Here it transposes a 6 x 2
// matrix. Each element shows the address at which it must end.
//
//   address    0  1  2  3  4  5  6  7  8  9 10 11
//   group      A  A  B  B  A  A  B  B  A  A  B  B    The groups take turns with the matrix's rows.
//   source     0  6  1  7  2  8  3  9  4 10  5 11
//
// The addresses that a group has in the source are its *place*. The first pass sorts each group
// into the order of the destination. A goes to the workspace, which frees its place for B, and then
// to B's place. Each is written two elements late, which is the *lead*, so its end wraps round:
//
//   A's place  9 11        1  3        5  7          B, sorted
//   B's place        8 10        0  2        4  6    A, sorted
//
// The groups are spread evenly over both source and destination. So all but the wrapped ends now
// lie a little past their final addresses. The second pass takes those ends to the workspace, and
// slides the rest to the front in *chunks*. A chunk ends before the first byte that is still to be
// read, so no launch writes what it reads:
//
//   ends out   .  .  .  .  1  3  0  2  5  7  4  6
//   chunk 1    0  1  2  3  .  .  .  .  5  7  4  6
//   chunk 2    0  1  2  3  4  5  6  7  .  .  .  .
//   ends in    0  1  2  3  4  5  6  7  8  9 10 11
//
// The workspace holds one group, or all the ends. So a smaller one means more groups, a shorter
// lead, and more launches.

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/teams/copy_launch.hpp>
#include <layout/transpose/teams/planner/subarray.hpp>

#include <cstddef>
#include <optional>
#include <vector>

namespace layout::detail::teams {

/// A dense permutation as a copy of units, with its axes in the order of the source, fastest first.
/// A unit is the widest word that divides an element.
struct Field {
  Axes axes;
  Index unit, bytes;
};

/// Neighbouring axes of the source, taken as one. Their joint index is a cell. In the
/// example the span is the axis of the rows, and each of the six rows is a cell.
struct Span {
  Span(const Field& field, std::size_t first_axis, std::size_t axis_count);

  std::size_t first, count;
  Index cells = 1;
  Index cell_bytes;  ///< The stride of a cell in the source.
  Index fast_bytes;  ///< What the destination's axes before the span's first cover.
  Index slow_bytes;  ///< And those up to its last.
  Index run_bytes;   ///< What consecutive cells fill of the destination without a jump.
};

/// How the cells are dealt to the groups. A group takes `width` cells at its turn, and a round is
/// one turn of every group. Cells past the last whole round are left over. With 2 groups of width
/// 2:
///
///   cell    0 1 2 3 4 5 6 7 8
///   group   A A B B A A B B -     two rounds
///
/// If the source has axes slower than the span, it goes through all cells many times, once a lap.
struct Grouping {
  Grouping(const Field& field, const Span& cut, Index group_count, Index cells_a_turn, Index room);

  /// Whether the workspace holds it, and the kernels can address it.
  bool fits() const;

  Span span;
  Index width, rounds;
  Places places;
  Index left_bytes;  ///< Of the cells that are left over. They wait at the end of the workspace.

  /// A section is a part of the destination of which each group has the same share. In the example
  /// it is two elements, one from each group.
  Index sections, share_bytes;
  Index lead = 0;        ///< In sections.
  Index held_bytes = 0;  ///< The workspace for the first group, and later for the wrapped ends.
};

class Slide {
 public:
  /// None if the groups lie so unevenly in the source that the lead leaves no room for a chunk.
  static std::optional<Slide> plan(const Field& field, const Grouping& grouping);

  Index workspace_bytes() const { return grouping_.held_bytes + grouping_.left_bytes; }

  Index sorting_launches() const { return grouping_.places.count + 1 + leftovers(); }
  CopyLaunch sorting(Index number) const;

  Index sliding_launches() const { return 1 + static_cast<Index>(chunks_.size()) + leftovers(); }
  CopyLaunch sliding(Index number) const;

 private:
  struct Chunk {
    Index first_section;
    Subarray sections;
  };

  /// The axes of a group as they lie in the source, in a place and in the destination.
  struct GroupCopies {
    WordCopy sort{1, 1}, slide{1, 1};
  };

  Slide(const Field& field, const Grouping& grouping);

  Index leftovers() const { return grouping_.left_bytes > 0 ? 1 : 0; }
  GroupCopies copies_of(const Field& field, Index width, Index rounds, Index groups) const;
  CopyLaunch to_destination(const WordCopy& words) const;

  Grouping grouping_;
  Index cell_stride_;  ///< In the destination: an IndexedOffset if the span has several axes.
  Cells cells_;
  Axes section_axes_;  ///< From positions in a place (see `Places`) to the destination.
  GroupCopies group_, left_;
  std::vector<Chunk> chunks_;
};

}  // namespace layout::detail::teams
