#pragma once
// Ways to run a step or a move, each with an estimate of its time.

#include <layout/transpose/geometry/gaps.hpp>
#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/teams/machine.hpp>
#include <layout/transpose/teams/pass.hpp>

#include <functional>
#include <optional>
#include <vector>

namespace layout::detail::teams {

struct Route {
  std::vector<AnyPass> passes;
  double cost = 0;  ///< In the unit of Machine's times.
};

/// Empty when a method does not apply, or does not fit its budget.
using MaybeRoute = std::optional<Route>;

/// One route after the other, if there are both.
MaybeRoute operator+(MaybeRoute first, const MaybeRoute& second);

/// Whether there is a first route, and no second that is as fast.
bool beats(const MaybeRoute& first, const MaybeRoute& second);

/// The first of two equally fast routes wins.
const MaybeRoute& faster(const MaybeRoute& first, const MaybeRoute& second);

/// The route that undoes this one.
MaybeRoute undone(MaybeRoute route);

/// A machine and the extra memory that a route may use on it.
class Budget {
 public:
  Budget(const Machine& machine, Index bytes) : machine_(machine), bytes_(bytes) {}

  const Machine& machine() const { return machine_; }
  Index bytes() const { return bytes_; }

  /// The scratch that a team can have while the other teams have as much.
  Index team_room() const;

  /// The same, but no more than a block.
  Index block_room() const;

  /// Gives a MatrixPass as many teams as fit, for `items` items of work a launch. It goes `sweeps`
  /// times over the array, in contiguous runs of `run_bytes`.
  MaybeRoute fit(AnyPass pass, Index items, double sweeps, Index run_bytes) const;

 private:
  Machine machine_;
  Index bytes_;
};

/// A pass over whole elements of a step's matrices.
template <class Kind>
Kind pass_over(const Step& step, Kernel kernel) {
  Kind pass;
  pass.kernel = kernel;
  pass.batch = step.batch;
  pass.rows = step.rows;
  pass.cols = step.cols;
  pass.pitch = step.inner_bytes;
  return pass;
}

CopyListPass pass_of_copies(Kernel kernel, const Machine& machine, Index launches,
                            Index shared_bytes, std::function<CopyLaunch(Index)> copy);

/// The same pass, with the strip axis that suits its launch number `typical`.
CopyListPass with_strip_axis(CopyListPass pass, Index typical, const Machine& machine);

// In slide_route.cpp. Both do any permutation on a GPU: in two passes, and in two launches.
MaybeRoute slide_route(const Permutation& permutation, const Budget& budget);
MaybeRoute round_trip_route(const Permutation& permutation, const Budget& budget);

/// For a GPU. It fits any budget.
Route shift_route(const Shift& shift, const Budget& budget);

// In c2r_route.cpp.
MaybeRoute c2r_route(const Step& step, const Budget& budget);

// In tile_routes.cpp.
MaybeRoute small_route(const Step& step, const Budget& budget);
MaybeRoute square_route(const Step& step, const Budget& budget);
MaybeRoute square_route(const SquareBlocks& squares, const Budget& budget);
MaybeRoute slab_route(const Step& step, const Budget& budget, const RowOrder& row_order = {});

// In cycle_route.cpp. The route completes the pass, with as many cuts as fit.
CyclePass cycle_pass(const Step& step, Stage stage);
MaybeRoute cycle_route(CyclePass pass, const Budget& budget);

}  // namespace layout::detail::teams
