#include <layout/transpose/teams/planner/slide.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::teams {
namespace {

/// The stride from one group to the next.
constexpr Index next_group = IndexedOffset{1, 0}.packed();

/// The cells of one axis have a plain stride in the destination, and those of several an index.
/// Lanes go through a tile by rising bytes of stride, and take none for the most. That leaves other
/// axes for long strips, unless runs are so short that the next cells must continue them.
Index cell_stride_of(const Span& span) {
  if (span.count == 1) return span.fast_bytes;
  const bool has_short_runs = span.fast_bytes < tuning::long_run_bytes;
  return IndexedOffset{1, has_short_runs ? to_size(span.fast_bytes) : 0}.packed();
}

/// An axis that is contiguous on both sides lengthens the element, so that words can be wider.
WordCopy words_of(const Axes& axes, Index unit) {
  WordCopy words(unit, 1);
  for (const Axis& axis : merged(axes)) {
    if (axis.from == unit && axis.to == unit) {
      words.axes[0].extent *= axis.extent;
    } else {
      words.add(axis);
    }
  }
  return words;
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
  places.lap = rounds * places.run;
  places.size = laps * places.lap;
  places.skipped = span.cells * span.cell_bytes - group_count * places.lap;
  left_bytes = laps * places.skipped;
  // The rounds of several axes are scattered over the destination.
  sections = field.bytes / span.slow_bytes * (span.count == 1 ? rounds : 1);
  share_bytes = places.size / sections;
  // The workspace holds the first group, and later the lead of every group.
  const Index spare = (room / 64 * 64 - left_bytes) / 64 * 64;
  if (spare < places.size) return;
  lead = std::min(spare / (group_count * share_bytes), sections);
  held_bytes = whole_lines(std::max(places.size, lead * group_count * share_bytes));
}

bool Grouping::fits() const {
  const Index lead_bytes = lead * share_bytes;
  const Index most_ahead = places.count * std::max(places.run, lead_bytes) + left_bytes;
  return lead_bytes > 1 && places.run > 1 && places.size + lead_bytes <= most_position &&
         left_bytes <= most_position && places.size + most_ahead <= most_gap;
}

Slide::Slide(const Field& field, const Grouping& grouping)
    : grouping_(grouping), cell_stride_(cell_stride_of(grouping.span)) {
  const Span& span = grouping.span;
  const Index slow = field.bytes / span.slow_bytes;
  const Index rounds = grouping.sections / slow;
  const Index round_stride = rounds > 1 ? grouping.places.count * grouping.width * cell_stride_ : 0;
  section_axes_ = {{rounds, grouping.share_bytes, round_stride},
                   {slow, rounds * grouping.share_bytes, span.slow_bytes}};
}

std::optional<Slide> Slide::plan(const Field& field, const Grouping& grouping) {
  Slide slide(field, grouping);
  const Axes& axes = slide.section_axes_;
  // The sections from this one on wait in the workspace, and can be written at any time.
  const Index wrapped = grouping.sections - grouping.lead;
  for (Index section = 0; section < grouping.sections;) {
    Index end = grouping.sections;
    if (section < wrapped) {
      // The first place has the lowest address of every position. The chunk takes the
      // whole sections of the destination that end before it.
      const Index unread =
          offset_in(grouping.places, (section + grouping.lead) * grouping.share_bytes);
      const Index rounds = axes[0].extent > 1 ? unread % axes[1].to / axes[0].to : 0;
      end = std::min(unread / axes[1].to * axes[0].extent + rounds, wrapped);
      if (end <= section) return {};
    }
    slide.chunks_.push_back({section, largest_subarray(axes, axes.size(), section, end - section)});
    section += slide.chunks_.back().sections.size;
  }

  const Span& span = grouping.span;
  for (std::size_t k = 0; span.count > 1 && k < span.count; ++k) {
    slide.cells_.extents[k] = field.axes[span.first + k].extent;
    slide.cells_.strides[slide.cells_.rank++] = field.axes[span.first + k].to;
  }
  slide.cells_.ordering_bytes =
      static_cast<Index>(IndexedOffset::unpacked(to_size(slide.cell_stride_)).bytes);
  slide.group_ = slide.copies_of(field, grouping.width, grouping.rounds, grouping.places.count);
  if (grouping.left_bytes > 0) {
    slide.left_ = slide.copies_of(field, grouping.places.skipped / span.cell_bytes, 1, 1);
  }
  return slide;
}

/// Positions follow the order of the destination, with the cells of a turn where the span begins
/// and the rounds where it ends. The last two axes of `slide` are those of the sections.
Slide::GroupCopies Slide::copies_of(const Field& field, Index width, Index rounds,
                                    Index groups) const {
  const Span& span = grouping_.span;
  Axes others = field.axes;
  const auto first = others.begin() + static_cast<std::ptrdiff_t>(span.first);
  others.erase(first, first + static_cast<std::ptrdiff_t>(span.count));
  std::sort(others.begin(), others.end(), [](const Axis& a, const Axis& b) { return a.to < b.to; });

  Axes sort;
  Axes slide{{groups, next_group, width * cell_stride_}};
  Index position = field.unit;
  const auto add = [&](const Axis& axis, bool is_in_section) {
    sort.push_back({axis.extent, axis.from, position});
    if (is_in_section) slide.push_back({axis.extent, position, axis.to});
    position *= axis.extent;
  };
  auto next = others.begin();
  for (; next != others.end() && next->to < span.fast_bytes; ++next) add(*next, true);
  add({width, span.cell_bytes, cell_stride_}, true);
  for (; next != others.end() && next->to < span.slow_bytes; ++next) add(*next, true);
  const Index round = groups * width;
  const Index round_position = position;
  add({rounds, round * span.cell_bytes, round * cell_stride_}, span.count > 1);
  const Axis slow{section_axes_[1].extent, position, span.slow_bytes};
  for (; next != others.end(); ++next) add(*next, false);

  GroupCopies copies{words_of(sort, field.unit), words_of(slide, field.unit)};
  if (span.count == 1) copies.slide.add({rounds, round_position, round * cell_stride_});
  copies.slide.add(slow);
  return copies;
}

CopyLaunch Slide::sorting(Index number) const {
  const Places& places = grouping_.places;
  const Index group = number - leftovers();
  CopyLaunch copy;
  if (group < 0) {  // The leftover cells go to the workspace.
    copy.words = left_.sort;
    copy.from.base = places.count * places.lap;
    copy.to = {true, grouping_.held_bytes};
    return copy;
  }
  // The first group goes to the workspace, and from there to the last place.
  copy.words = group < places.count ? group_.sort : WordCopy(places.size, 1);
  copy.from = {group == places.count, group % places.count * places.run};
  copy.to.in_workspace = group == 0;
  if (group > 0) {
    copy.kind = CopyLaunch::Kind::to_place;
    copy.places = places;
    copy.to = {false, (group - 1) * places.run, grouping_.lead * grouping_.share_bytes};
  }
  return copy;
}

CopyLaunch Slide::to_destination(const WordCopy& words) const {
  CopyLaunch copy;
  copy.kind = CopyLaunch::Kind::from_places;
  copy.words = words;
  copy.cells = cells_;
  copy.has_long_runs = words.axes[0].extent >= tuning::long_run_bytes;
  return copy;
}

CopyLaunch Slide::sliding(Index number) const {
  const Index groups = grouping_.places.count;
  const Index lead_bytes = grouping_.lead * grouping_.share_bytes;
  Places places = grouping_.places;
  places.back = 1;

  if (number == 0) {  // The wrapped ends go to the workspace.
    CopyLaunch ends = to_destination({lead_bytes, 1, {{groups, next_group, lead_bytes}}});
    ends.places = places;
    ends.to.in_workspace = true;
    return ends;
  }
  if (number > static_cast<Index>(chunks_.size())) {  // The leftover cells come back.
    CopyLaunch left = to_destination(left_.slide);
    // They lie together, like one place whose run never ends.
    left.places = {1, 0, Index{1} << 31U, Index{1} << 31U};
    left.from = {true, grouping_.held_bytes};
    left.to.first = groups * grouping_.width * grouping_.rounds * cell_stride_;
    return left;
  }

  const auto& [section, part] = chunks_[static_cast<std::size_t>(number - 1)];
  CopyLaunch chunk = to_destination(group_.slide);
  const auto last = static_cast<std::size_t>(chunk.words.rank - 1);
  chunk.words.axes[last].extent = extent_of(part, section_axes_, 1);
  if (cells_.rank == 0) chunk.words.axes[last - 1].extent = extent_of(part, section_axes_, 0);
  const Offsets at = locate(section_axes_, section);
  chunk.to.base = at.to;
  const Index position = at.from + lead_bytes;
  const bool wrapped = position >= places.size;
  chunk.from = {wrapped, 0, position % places.size};
  chunk.places = wrapped ? Places{groups, lead_bytes, lead_bytes, lead_bytes} : places;
  return chunk;
}

}  // namespace layout::detail::teams
