// Searches for the grouping that makes the slide route fastest. slide.hpp explains the route.

#include <layout/transpose/teams/planner/route.hpp>

#include <layout/transpose/teams/planner/slide.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

namespace layout::detail::teams {
namespace {

/// With its unit and its rounds, a group of this many axes fills a WordCopy.
constexpr int most_axes = copy_rank - 2;

constexpr Index most_cells = Index{1} << IndexedOffset::index_bits;

/// The words of an element are an axis like any other, which stays the fastest.
Field field_of(const Permutation& permutation) {
  const Index size = permutation.element_bytes;
  Field field{Axes(permutation.extents.size()), word_bytes(nullptr, size), permutation.bytes()};
  Index stride = size;
  for (auto k = permutation.axes.rbegin(); k != permutation.axes.rend(); ++k) {
    const auto axis = static_cast<std::size_t>(*k);
    field.axes[axis] = {permutation.extents[axis], 0, stride};
    stride *= permutation.extents[axis];
  }
  field.axes.push_back({size / field.unit, 0, field.unit});
  std::reverse(field.axes.begin(), field.axes.end());
  stride = field.unit;
  for (Axis& axis : field.axes) axis.from = std::exchange(stride, stride * axis.extent);
  return field;
}

/// As for slabs: a tile has runs of about its edge, and on one side the next continues them.
Index tile_run(const Machine& machine, Index element_bytes) {
  const auto area = static_cast<double>(padded_block(machine.block_bytes) * element_bytes);
  return 2 * static_cast<Index>(std::sqrt(area));
}

class SlideSearch {
 public:
  SlideSearch(const Permutation& permutation, const Budget& budget)
      : field_(field_of(permutation)),
        machine_(budget.machine()),
        room_(std::min(budget.bytes(), field_.bytes / 2)),
        tile_run_(tile_run(machine_, permutation.element_bytes)) {
    if (room_ < 64 || field_.bytes > IndexedOffset::most_bytes) return;
    const std::size_t rank = field_.axes.size();
    for (std::size_t count = 1; count <= cell_rank; ++count) {
      for (std::size_t first = count == 1 ? 0 : 1; first + count <= rank; ++first) {
        const Span span(field_, first, count);
        if (count == 1 || span.cells <= most_cells) try_span(span);
      }
    }
  }

  MaybeRoute route() const {
    if (!best_) return {};
    const auto slide = std::make_shared<const Slide>(*best_);
    const auto pass = [&](Kernel kernel, Index launches, CopyLaunch (Slide::*copy)(Index) const) {
      const auto each = [slide, copy](Index number) { return (*slide.*copy)(number); };
      return with_strip_axis(
          pass_of_copies(kernel, machine_, launches, slide->workspace_bytes(), each), launches / 2,
          machine_);
    };
    return Route{{pass(Kernel::sort_groups, slide->sorting_launches(), &Slide::sorting),
                  pass(Kernel::slide_groups, slide->sliding_launches(), &Slide::sliding)},
                 least_cost_};
  }

 private:
  void try_span(const Span& span) {
    const Index fewest = ceil_div(field_.bytes, room_);
    const Index most = std::min({span.cells, fewest + tuning::further_groups, tuning::most_groups});
    for (Index groups = fewest; groups <= most; ++groups) {
      // More groups only add launches to the least that this span can cost.
      const Index longest = span.cells / groups * span.cell_bytes;
      if (!improves(cost_of(span, longest, groups + fewest))) return;
      // Wide turns make long runs, and many rounds spread the groups evenly.
      const Index share = span.cells / groups;
      for (Index rounds = 1; rounds <= share;) {
        const Index width = share / rounds;
        if (!improves(cost_of(span, width * span.cell_bytes, groups + fewest))) break;
        try_grouping({field_, span, groups, width, room_});
        rounds = std::max(share / width + 1, rounds + rounds / 4);
      }
    }
  }

  void try_grouping(const Grouping& grouping) {
    if (!grouping.fits()) return;
    const Places& places = grouping.places;
    // A chunk ends with the last whole run of the places that the lead covers.
    const Index lead_bytes = grouping.lead * grouping.share_bytes;
    if (lead_bytes < places.run) return;
    const Index chunks = places.size / (lead_bytes / places.run * places.run);
    if (!improves(cost_of(grouping.span, places.run, places.count + chunks))) return;
    std::optional<Slide> slide = Slide::plan(field_, grouping);
    if (!slide) return;
    const double cost =
        cost_of(grouping.span, places.run, slide->sorting_launches() + slide->sliding_launches());
    if (!improves(cost)) return;
    best_ = std::move(slide);
    least_cost_ = cost;
  }

  bool improves(double cost) const { return !best_ || cost < least_cost_; }

  /// Each pass sends about one workspace of the array on a detour.
  double cost_of(const Span& span, Index run, Index launches) const {
    const auto sweep = [&](Index run_bytes) {
      return std::max(waste(machine_, run_bytes),
                      issue_time(tuning::for_a_mapped_word, field_.unit));
    };
    const Index slid = std::min(run, span.run_bytes);
    const double sweeps = sweep(std::min(run, tile_run_)) + sweep(std::min(slid, 4 * tile_run_)) +
                          tuning::page_time / static_cast<double>(run);
    return sweeps * static_cast<double>(field_.bytes + room_) +
           static_cast<double>(launches * machine_.launch_time);
  }

  Field field_;
  Machine machine_;
  Index room_, tile_run_;
  std::optional<Slide> best_;
  double least_cost_ = 0;
};

}  // namespace

MaybeRoute slide_route(const Permutation& permutation, const Budget& budget) {
  if (!budget.machine().scratch_on_chip || permutation.rank() > most_axes) return {};
  MaybeRoute forwards = SlideSearch(permutation, budget).route();
  // Undoing the inverse can group axes that are neighbours only in the destination. Its kernels
  // have no words of two bytes.
  if (forwards && word_bytes(nullptr, permutation.element_bytes) == 2) return forwards;
  return faster(forwards, undone(SlideSearch(inverse(permutation), budget).route()));
}

/// The slide route with one group: the array is sorted into the workspace, and copied back.
MaybeRoute round_trip_route(const Permutation& permutation, const Budget& budget) {
  const Machine& machine = budget.machine();
  const Index bytes = permutation.bytes();
  const Index size = permutation.element_bytes;
  if (!machine.scratch_on_chip || permutation.rank() >= copy_rank) return {};
  if (whole_lines(bytes) > budget.bytes()) return {};
  CopyLaunch there;
  there.words = {size, 1};
  const Axes axes = field_of(permutation).axes;
  std::for_each(axes.begin() + 1, axes.end(), [&](const Axis& axis) { there.words.add(axis); });
  there.to.in_workspace = true;
  CopyLaunch back;
  back.words = {bytes, 1};
  back.from.in_workspace = back.has_long_runs = true;
  const auto each = [there, back](Index number) { return number == 0 ? there : back; };
  const double sorting = std::max(waste(machine, tile_run(machine, size)),
                                  issue_time(tuning::for_a_word, word_bytes(nullptr, size)));
  return Route{
      {with_strip_axis(pass_of_copies(Kernel::round_trip, machine, 2, bytes, each), 0, machine)},
      (sorting + 1) * static_cast<double>(bytes) + 2 * static_cast<double>(machine.launch_time)};
}

}  // namespace layout::detail::teams
