#include <layout/transpose/host/passes/vectors/spread_pass.hpp>
#include <layout/transpose/host/planner/divisors.hpp>
#include <layout/transpose/host/planner/routes.hpp>
#include <layout/transpose/host/planner/tiling.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace layout::detail::host {
namespace {

/// A contiguous run at the inner end of one order of the axes: some whole axes, and the last
/// `length` entries of the next one. A simplified rank is below 64, as every extent is at least 2.
struct InnerRun {
  std::uint64_t axes = 0;   ///< One bit for each axis in the run, the outermost included.
  std::uint64_t whole = 0;  ///< Those that it spans entirely.
  int outermost = -1;
  Index length = 1;
  Index elements = 1;
  Cost move_cost = 0;  ///< Of moving the array in vectors of this run.

  bool has(int axis) const { return (axes >> axis & 1U) != 0; }
};

Index most_elements(const Permutation& permutation, const Resources& resources) {
  return std::min(tuning::largest_tile_bytes(), resources.budget) / permutation.element_bytes;
}

std::vector<InnerRun> runs(const Permutation& permutation, const std::vector<int>& order,
                           const Resources& resources) {
  const CostModel model(permutation.bytes(), resources);
  const Index bytes = permutation.element_bytes;
  std::vector<InnerRun> found;
  found.reserve(32);
  InnerRun inner;
  for (auto axis = order.rbegin(); axis != order.rend(); ++axis) {
    const Index extent = permutation.extents[*axis];
    const Index longest = most_elements(permutation, resources) / inner.elements;
    inner.axes |= std::uint64_t{1} << *axis;
    for (const Index length : useful_divisors(extent, longest)) {
      const Index elements = inner.elements * length;
      const std::uint64_t whole = length == extent ? inner.axes : inner.whole;
      found.push_back(
          {inner.axes, whole, *axis, length, elements, model.vectors(elements * bytes)});
    }
    if (extent > longest) break;
    inner.elements *= extent;
    inner.whole = inner.axes;
  }
  return found;
}

/// The same runs when axis k is called `names[k]`.
std::vector<InnerRun> renamed(std::vector<InnerRun> runs, const std::vector<int>& names) {
  for (InnerRun& run : runs) {
    std::uint64_t inner = 0;
    for (int axis = 0; axis < static_cast<int>(names.size()); ++axis) {
      if (run.has(axis) && axis != run.outermost) inner |= std::uint64_t{1} << names[axis];
    }
    const bool all_whole = run.whole == run.axes;
    run.outermost = names[run.outermost];
    run.axes = inner | std::uint64_t{1} << run.outermost;
    run.whole = all_whole ? run.axes : inner;
  }
  return runs;
}

enum class Method { in_place, through_gathered_tiles, through_slabs, through_spread_slabs };

struct Choice {
  Cost cost;
  Method method = Method::through_gathered_tiles;
  InnerRun source;
  InnerRun result;
};

/// Tries every tile that is the union of a run of the source and a run of the result. To
/// transpose 12 x 20, the source offers runs of 20, 10, 5, 4 and 2 elements of a row, and the
/// result runs of 12, 6, 4, 3 and 2 of a column. The runs 10 and 6 make a tile of 6 x 10.
class Search {
 public:
  /// Looks only for routes that cost less than `ceiling`.
  Search(const Permutation& permutation, const Resources& resources, Cost ceiling,
         const std::vector<InnerRun>& source_runs, const std::vector<InnerRun>& result_runs)
      : permutation_(permutation),
        resources_(resources),
        model_(permutation.bytes(), resources),
        bytes_(permutation.element_bytes),
        most_elements_(most_elements(permutation, resources)) {
    best_.cost = ceiling;
    offer({model_.vectors(bytes_), Method::through_gathered_tiles, {}, {}});
    // A cheap route found early lets most tiles be dismissed before they are priced.
    for (const InnerRun& result : result_runs) try_slabs(result);
    for (auto result = result_runs.rbegin(); result != result_runs.rend(); ++result) {
      for (const InnerRun& source : source_runs) try_tile(source, *result);
    }
  }

  bool found() const { return found_; }
  Cost cost() const { return best_.cost; }

  /// `slot_side` is for spread slabs, and depends on the direction in which they are to run.
  PassPointer build(SlotSide slot_side) const {
    TileSpans tile(permutation_.extents.size());
    for (int axis = 0; axis < permutation_.rank(); ++axis) {
      tile[axis] = std::max(span(best_.source, axis), span(best_.result, axis));
    }
    const Tiling tiling(permutation_, tile, resources_);
    if (best_.method == Method::through_slabs) return tiling.through_slabs();
    if (best_.method == Method::through_spread_slabs) {
      return tiling.through_spread_slabs(
          slot_side, SpreadPass::good_edge({1, best_.result.elements, 1, bytes_}));
    }
    if (best_.method == Method::through_gathered_tiles) return tiling.through_gathered_tiles();
    return tiling.in_place(std::gcd(best_.source.elements, best_.result.elements));
  }

 private:
  void offer(const Choice& choice) {
    if (choice.cost >= best_.cost) return;
    best_ = choice;
    found_ = true;
  }

  Index span(const InnerRun& run, int axis) const {
    if (axis == run.outermost) return run.length;
    return run.has(axis) ? permutation_.extents[axis] : 1;
  }

  void try_tile(const InnerRun& source, const InnerRun& result) {
    if (result.move_cost + tuning::tile_cost >= best_.cost && source.axes != result.axes) return;
    // With unequal spans the tile is that of a longer run, which is tried in its turn.
    const std::uint64_t common = source.axes & result.axes;
    const bool same_cut = source.outermost == result.outermost && source.length == result.length;
    const std::uint64_t cut = common & ~(source.whole & result.whole);
    if (cut != 0 && !(same_cut && cut == std::uint64_t{1} << source.outermost)) return;
    Index elements = result.elements;
    for (int axis = source.outermost; axis < permutation_.rank(); ++axis) {
      if (!result.has(axis)) elements *= span(source, axis);
    }
    if (elements > most_elements_) return;

    const Index tile_bytes = elements * bytes_;
    const bool contiguous = elements == source.elements;
    const Cost moves = contiguous && holds_every_moving_axis(source) ? 0 : result.move_cost;
    const Cost least = moves + CostModel::least_through_scratch(tile_bytes);
    const Cost gather = contiguous ? 0 : source.move_cost;
    if (least + gather < best_.cost) {
      offer({gather + model_.tiles(tile_bytes, tile_bytes) + moves, Method::through_gathered_tiles,
             source, result});
    }
    if (contiguous || least - moves + std::max(moves, gather) >= best_.cost) return;
    const Cost vectors = model_.vectors(std::gcd(source.elements, result.elements) * bytes_);
    if (least - moves + vectors >= best_.cost) return;
    offer({model_.tiles(tile_bytes, source.elements * bytes_) + vectors, Method::in_place, source,
           result});
  }

  bool holds_every_moving_axis(const InnerRun& source) const {
    const int first = permutation_.axes[0] == 0 ? 1 : 0;
    return span(source, first) == permutation_.extents[first];
  }

  void try_slabs(const InnerRun& rows) {
    Index cols = 1;
    for (int axis = permutation_.rank() - 1; !rows.has(axis); --axis) {
      cols *= permutation_.extents[axis];
    }
    if (cols < rows.elements || tuning::swap_cost + rows.move_cost >= best_.cost) return;
    const Step step{permutation_.bytes() / (rows.elements * cols * bytes_), rows.elements, cols,
                    bytes_};
    offer({model_.spread_slabs({step}) + rows.move_cost, Method::through_spread_slabs, {}, rows});
    // Rows of several axes are neither adjacent nor in order until they have been gathered.
    const Cost gather = rows.length == rows.elements ? 0 : model_.vectors(cols * bytes_);
    if (gather + tuning::swap_cost + rows.move_cost >= best_.cost) return;
    const Cost slabs = model_.slabs({{1, rows.elements, cols, bytes_}});
    offer({gather + slabs + rows.move_cost, Method::through_slabs, {}, rows});
  }

  const Permutation& permutation_;
  Resources resources_;
  CostModel model_;
  Index bytes_;
  Index most_elements_;
  Choice best_;
  bool found_ = false;
};

}  // namespace

Route best_tiling(const Permutation& permutation, const Resources& resources, Cost ceiling) {
  const Permutation undoing = inverse(permutation);
  std::vector<int> in_order(permutation.axes.size());
  std::iota(in_order.begin(), in_order.end(), 0);
  std::vector<InnerRun> source = runs(permutation, in_order, resources);
  std::vector<InnerRun> result = runs(permutation, permutation.axes, resources);
  const Search forward(permutation, resources, ceiling, source, result);
  const Search undone(undoing, resources, forward.cost(), renamed(std::move(result), undoing.axes),
                      renamed(std::move(source), undoing.axes));
  if (undone.found()) return backward({undone.build(SlotSide::right), undone.cost()});
  if (forward.found()) return {forward.build(SlotSide::left), forward.cost()};
  return {};
}

}  // namespace layout::detail::host
