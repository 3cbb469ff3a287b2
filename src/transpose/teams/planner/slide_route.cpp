// Searches for the grouping that makes the slide route fastest.

#include <layout/transpose/teams/planner/route.hpp>

#include <layout/transpose/teams/planner/slide.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

namespace layout::detail::teams {
namespace {

/// A budget that needs more groups is better spent on another route.
constexpr Index most_groups = Index{1} << 14;

/// The search tries from the fewest groups that the workspace allows to so many more.
constexpr Index further_groups = 80;

/// With its unit and its rounds, a group of this many axes fills a box.
constexpr int most_axes = box_rank - 2;

/// The cells of several axes must fit the tag of an offset.
constexpr Index most_cells = Index{1} << 22;

/// For each word that goes to a place or comes from one. Counted on a simulated V100.
constexpr double mapped_instructions = 25;

/// The runs of a place lie far apart, so each opens a page of DRAM, which takes as long as moving
/// this much. Measured on a simulated V100.
constexpr double scattering_bytes = 64;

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

class SlideSearch {
 public:
  SlideSearch(const Permutation& permutation, const Budget& budget)
      : field_(field_of(permutation)),
        machine_(budget.machine()),
        room_(std::min(budget.bytes(), field_.bytes / 2)),
        // As for slabs: a tile has runs of about its edge, and on one side the next continues them.
        tile_run_(2 * static_cast<Index>(std::sqrt(static_cast<double>(
                          padded_block(machine_.block_bytes) * permutation.element_bytes)))) {
    if (room_ < 64 || field_.bytes >= tag) return;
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
    const Index bytes = slide->workspace_bytes();
    Route route{{pass_of_copies(Kernel::sort_groups, machine_, slide->sorting_launches(), bytes,
                                [slide](Index number) { return slide->sorting(number); }),
                 pass_of_copies(Kernel::slide_groups, machine_, slide->sliding_launches(), bytes,
                                [slide](Index number) { return slide->sliding(number); })},
                least_cost_};
    for (Pass& pass : route.passes) pass = with_strip_axis(pass, machine_);
    return route;
  }

 private:
  void try_span(const Span& span) {
    const Index fewest = ceil_div(field_.bytes, room_);
    const Index most = std::min({span.cells, fewest + further_groups, most_groups});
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
    const Index lead_bytes = grouping.lead * grouping.row_bytes;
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
      return std::max(waste(machine_, run_bytes), issue_time(mapped_instructions, field_.unit));
    };
    const Index slid = std::min(run, span.run_bytes);
    const double sweeps = sweep(std::min(run, tile_run_)) + sweep(std::min(slid, 4 * tile_run_)) +
                          scattering_bytes / static_cast<double>(run);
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

}  // namespace layout::detail::teams
