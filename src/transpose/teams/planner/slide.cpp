#include <layout/transpose/teams/planner/slide.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::teams {
namespace {

/// Runs of this length keep the lanes of a warp together without scratch.
constexpr Index long_run_bytes = 64;

/// A bare tag puts the cells last in a tile's order, which leaves it other axes for long strips.
/// Short runs need the next cells to continue them.
Index cell_stride_of(const Span& span) {
  if (span.count == 1) return span.fast_bytes;
  return tag + (span.fast_bytes < long_run_bytes ? span.fast_bytes : 0);
}

/// An axis that is contiguous on both sides lengthens the element, so that words can be wider.
Box box_of(const Axes& axes, Index unit) {
  Box box(unit, 1);
  for (const Axis& axis : merged(axes)) {
    if (axis.from == unit && axis.to == unit) {
      box.axes[0].extent *= axis.extent;
    } else {
      box.add(axis);
    }
  }
  return box;
}

}  // namespace

Span::Span(const Field& field, std::size_t first_axis, std::size_t axis_count)
    : first(first_axis),
      count(axis_count),
      cell_bytes(field.axes[first].from),
      fast_bytes(field.bytes),
      slow_bytes(0) {
  for (std::size_t k = first; k < first + count; ++k) {
    const Axis& axis = field.axes[k];
    cells *= axis.extent;
    fast_bytes = std::min(fast_bytes, axis.to);
    slow_bytes = std::max(slow_bytes, axis.to * axis.extent);
  }
  const Axis& inner = field.axes[first];
  run_bytes = count == 1 ? field.bytes : fast_bytes * (inner.to == fast_bytes ? inner.extent : 1);
}

Grouping::Grouping(const Field& field, const Span& cut, Index group_count, Index cells_a_turn,
                   Index room)
    : span(cut), width(cells_a_turn), rounds(span.cells / (group_count * width)) {
  const Index laps = field.bytes / (span.cells * span.cell_bytes);
  places.count = group_count;
  places.run = width * span.cell_bytes;
  places.stretch = rounds * places.run;
  places.size = laps * places.stretch;
  places.skipped = span.cells * span.cell_bytes - group_count * places.stretch;
  left_bytes = laps * places.skipped;
  // The rounds of several axes are scattered over the destination.
  rows = field.bytes / span.slow_bytes * (span.count == 1 ? rounds : 1);
  row_bytes = places.size / rows;
  const Index spare = (room / 64 * 64 - left_bytes) / 64 * 64;
  if (spare < places.size) return;
  lead = std::min(spare / (group_count * row_bytes), rows);
  held_bytes = whole_lines(std::max(places.size, lead * group_count * row_bytes));
}

bool Grouping::fits() const {
  const Index lead_bytes = lead * row_bytes;
  const Index most_ahead = places.count * std::max(places.run, lead_bytes) + left_bytes;
  return lead_bytes > 1 && places.run > 1 && places.size + lead_bytes <= most_position &&
         left_bytes <= most_position && places.size + most_ahead <= most_gap;
}

Slide::Slide(const Field& field, const Grouping& grouping)
    : grouping_(grouping), cell_stride_(cell_stride_of(grouping.span)) {
  const Span& span = grouping.span;
  const Index slow = field.bytes / span.slow_bytes;
  const Index rounds = grouping.rows / slow;
  const Index round_stride = rounds > 1 ? grouping.places.count * grouping.width * cell_stride_ : 0;
  row_axes_ = {{rounds, grouping.row_bytes, round_stride},
               {slow, rounds * grouping.row_bytes, span.slow_bytes}};
}

std::optional<Slide> Slide::plan(const Field& field, const Grouping& grouping) {
  Slide slide(field, grouping);
  const Axes& axes = slide.row_axes_;
  const Index wrapped = grouping.rows - grouping.lead;
  for (Index row = 0; row < grouping.rows;) {
    Index end = grouping.rows;
    if (row < wrapped) {
      // The first place has the lowest address of every position.
      const Index unread = offset_in(grouping.places, (row + grouping.lead) * grouping.row_bytes);
      const Index rounds = axes[0].extent > 1 ? unread % axes[1].to / axes[0].to : 0;
      end = std::min(unread / axes[1].to * axes[0].extent + rounds, wrapped);
      if (end <= row) return {};
    }
    slide.chunks_.push_back({row, largest_piece(axes, axes.size(), row, end - row)});
    row += slide.chunks_.back().piece.size;
  }

  const Span& span = grouping.span;
  for (std::size_t k = 0; span.count > 1 && k < span.count; ++k) {
    slide.cells_.extents[k] = field.axes[span.first + k].extent;
    slide.cells_.strides[slide.cells_.rank++] = field.axes[span.first + k].to;
  }
  slide.cells_.counted = slide.cell_stride_ % tag;
  slide.group_ = slide.boxes_of(field, grouping.width, grouping.rounds, grouping.places.count);
  if (grouping.left_bytes > 0) {
    slide.left_ = slide.boxes_of(field, grouping.places.skipped / span.cell_bytes, 1, 1);
  }
  return slide;
}

/// Positions follow the order of the destination, with the cells of a turn where the span begins
/// and the rounds where it ends. The last two axes of `slide` are those of the rows.
Slide::Boxes Slide::boxes_of(const Field& field, Index width, Index rounds, Index groups) const {
  const Span& span = grouping_.span;
  Axes others = field.axes;
  const auto first = others.begin() + static_cast<std::ptrdiff_t>(span.first);
  others.erase(first, first + static_cast<std::ptrdiff_t>(span.count));
  std::sort(others.begin(), others.end(), [](const Axis& a, const Axis& b) { return a.to < b.to; });

  Axes sort;
  Axes slide{{groups, tag, width * cell_stride_}};
  Index position = field.unit;
  const auto add = [&](const Axis& axis, bool is_in_row) {
    sort.push_back({axis.extent, axis.from, position});
    if (is_in_row) slide.push_back({axis.extent, position, axis.to});
    position *= axis.extent;
  };
  auto next = others.begin();
  for (; next != others.end() && next->to < span.fast_bytes; ++next) add(*next, true);
  add({width, span.cell_bytes, cell_stride_}, true);
  for (; next != others.end() && next->to < span.slow_bytes; ++next) add(*next, true);
  const Index round = groups * width;
  const Index round_position = position;
  add({rounds, round * span.cell_bytes, round * cell_stride_}, span.count > 1);
  const Axis slow{row_axes_[1].extent, position, span.slow_bytes};
  for (; next != others.end(); ++next) add(*next, false);

  Boxes boxes{box_of(sort, field.unit), box_of(slide, field.unit)};
  if (span.count == 1) boxes.slide.add({rounds, round_position, round * cell_stride_});
  boxes.slide.add(slow);
  return boxes;
}

BoxCopy Slide::sorting(Index number) const {
  const Places& places = grouping_.places;
  const Index group = number - leftovers();
  BoxCopy copy;
  if (group < 0) {
    copy.box = left_.sort;
    copy.from.base = places.count * places.stretch;
    copy.to = {true, grouping_.held_bytes};
    return copy;
  }
  // The first group goes to the workspace, and from there to the last place.
  copy.box = group < places.count ? group_.sort : Box(places.size, 1);
  copy.from = {group == places.count, group % places.count * places.run};
  copy.to.in_workspace = group == 0;
  if (group > 0) {
    copy.kind = BoxCopy::Kind::to_place;
    copy.places = places;
    copy.to = {false, (group - 1) * places.run, grouping_.lead * grouping_.row_bytes};
  }
  return copy;
}

BoxCopy Slide::to_destination(const Box& box) const {
  BoxCopy copy;
  copy.kind = BoxCopy::Kind::from_places;
  copy.box = box;
  copy.cells = cells_;
  copy.has_long_runs = box.axes[0].extent >= long_run_bytes;
  return copy;
}

BoxCopy Slide::sliding(Index number) const {
  const Index groups = grouping_.places.count;
  const Index lead_bytes = grouping_.lead * grouping_.row_bytes;
  Places places = grouping_.places;
  places.back = 1;

  if (number == 0) {
    BoxCopy ends = to_destination({lead_bytes, 1, {{groups, tag, lead_bytes}}});
    ends.places = places;
    ends.to.in_workspace = true;
    return ends;
  }
  if (number > static_cast<Index>(chunks_.size())) {
    BoxCopy left = to_destination(left_.slide);
    left.places = {1, 0, Index{1} << 31U, Index{1} << 31U};
    left.from = {true, grouping_.held_bytes};
    left.to.first = groups * grouping_.width * grouping_.rounds * cell_stride_;
    return left;
  }

  const auto& [row, piece] = chunks_[static_cast<std::size_t>(number - 1)];
  BoxCopy chunk = to_destination(group_.slide);
  const auto last = static_cast<std::size_t>(chunk.box.rank - 1);
  chunk.box.axes[last].extent = extent_of(piece, row_axes_, 1);
  if (cells_.rank == 0) chunk.box.axes[last - 1].extent = extent_of(piece, row_axes_, 0);
  const Offsets at = locate(row_axes_, row);
  chunk.to.base = at.to;
  const Index position = at.from + lead_bytes;
  const bool wrapped = position >= places.size;
  chunk.from = {wrapped, 0, position % places.size};
  chunk.places = wrapped ? Places{groups, lead_bytes, lead_bytes, lead_bytes} : places;
  return chunk;
}

}  // namespace layout::detail::teams
