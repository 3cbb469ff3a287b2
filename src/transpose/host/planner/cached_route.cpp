#include <layout/transpose/host/planner/routes.hpp>

#include <layout/transpose/host/passes/tiles/leftover_pass.hpp>
#include <layout/transpose/host/passes/tiles/staged_pass.hpp>
#include <layout/transpose/host/passes/tiles/tile_pass.hpp>
#include <layout/transpose/host/planner/tiling.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

/// The whole array at once: swapped if it is made of squares, and otherwise through a copy.
PassPointer as_a_whole(const Permutation& permutation, int workers, Index budget) {
  const Index side = permutation.extents.back();
  if (side * side * permutation.element_bytes >= tuning::least_swapped_bytes) {
    Route squares = swap_squares(permutation, {workers, budget});
    if (squares.pass) return std::move(squares.pass);
  }
  const Axes axes = byte_strides(permutation);
  if (workers == 1) return std::make_unique<TilePass>(axes, Axes{}, permutation.element_bytes, 1);
  return std::make_unique<StagedPass>(axes, permutation.element_bytes, workers);
}

/// For one worker, and a permutation whose first axis becomes the last: permutes `kept` indices of
/// that axis as a whole, and inserts the others afterwards.
PassPointer cut_down(const Permutation& permutation, Index kept, Index budget) {
  const Index rows = permutation.extents[0];
  if (kept < 2 || kept >= rows) return nullptr;
  Permutation most = permutation;
  Permutation rest = permutation;
  most.extents[0] = kept;
  rest.extents[0] = rows - kept;
  const Index bytes = permutation.element_bytes;
  const Step step{1, rows, permutation.bytes() / (rows * bytes), bytes};
  return sequence(as_a_whole(most, 1, budget),
                  std::make_unique<LeftoverPass>(step, rows - kept, byte_strides(rest)));
}

}  // namespace

PassPointer plan_cached(const Permutation& permutation, int threads, Index budget) {
  const Index bytes = permutation.bytes();
  int workers = workers_for(bytes, tuning::staged_bytes_per_thread, threads);
  if (workers < tuning::least_staged_workers && bytes <= tuning::one_worker_bytes()) workers = 1;
  const Index most = std::min(workers * tuning::most_staged_bytes(), budget);
  if (bytes > (workers == 1 ? 2 : 1) * most) return nullptr;
  const auto fits = [&](const PassPointer& pass) {
    return pass && pass->workspace_bytes() <= budget;
  };

  // Where the first and last axes trade places, either can be cut down. The longer one is, which
  // for the last means running the inverse backward.
  const Index first = permutation.extents.front();
  const Index last = permutation.extents.back();
  const auto [shorter, longer] = std::minmax(first, last);
  const bool may_cut =
      workers == 1 && bytes > tuning::resident_bytes() && permutation.axes.back() == 0 &&
      permutation.axes.front() == permutation.rank() - 1 && longer >= tuning::shortest_cut_axis;
  const auto cut_to = [&](Index kept) {
    PassPointer pass = cut_down(first < last ? inverse(permutation) : permutation, kept, budget);
    if (pass && first < last) pass->reverse();
    return pass;
  };

  const bool leaves_squares =
      permutation.rank() <= 3 && longer <= tuning::most_squared_aspect * shorter;
  if (may_cut && leaves_squares) {
    if (PassPointer pass = cut_to(shorter); fits(pass)) return pass;
  }
  if (bytes > tuning::unsearched_bytes()) {
    Route single = single_route(permutation, {workers, budget}, two_passes);
    if (single.cost < two_passes && fits(single.pass)) return std::move(single.pass);
  }
  if (bytes <= most) {
    if (PassPointer pass = as_a_whole(permutation, workers, budget); fits(pass)) return pass;
  }
  if (!may_cut) return nullptr;
  PassPointer pass = cut_to((most - PermutedCopy::table_bytes(most)) / (bytes / longer));
  return fits(pass) ? std::move(pass) : nullptr;
}

}  // namespace layout::detail::host
