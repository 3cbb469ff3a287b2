#pragma once
// Ways to run a step or a move, each with an estimate of its time.

#include <layout/transpose/geometry/gaps.hpp>
#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/teams/pass.hpp>
#include <layout/transpose/teams/planner/machine.hpp>

#include <functional>
#include <optional>
#include <vector>

namespace layout::detail::teams {

struct Route {
  std::vector<Pass> passes;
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

  /// Gives a pass as many teams as fit, for `items` pieces of work a launch. It goes `sweeps` times
  /// over the array, in contiguous runs of `run_bytes`.
  MaybeRoute place(Pass pass, Index items, double sweeps, Index run_bytes) const;

 private:
  Machine machine_;
  Index bytes_;
};

/// A pass over whole elements of a step's matrices.
Pass pass_over(const Step& step, Kernel kernel, Stage stage);

/// A pass for a GPU whose launches are plain copies.
Pass pass_of_copies(Kernel kernel, const Machine& machine, Index launches, Index shared_bytes,
                    std::function<BoxCopy(Index)> copy);

/// The same pass of copies, with the strip axis that suits its typical launch.
Pass with_strip_axis(Pass pass, const Machine& machine);

/// Any permutation in two passes, on a GPU.
MaybeRoute slide_route(const Permutation& permutation, const Budget& budget);

/// For a GPU. It fits any budget.
Pass shift_pass(const Shift& shift, const Budget& budget);

// In c2r_route.cpp.
MaybeRoute c2r_route(const Step& step, const Budget& budget);

// In tile_routes.cpp.
MaybeRoute small_route(const Step& step, const Budget& budget);
MaybeRoute square_route(const Step& step, const Budget& budget);
MaybeRoute square_route(const SquareBlocks& squares, const Budget& budget);
MaybeRoute slab_route(const Step& step, const Budget& budget, const Step& row_order = {1, 1, 1, 1});

/// Completes a pass of Kernel::cycles, with as many cuts as fit.
MaybeRoute cycle_route(Pass pass, const Budget& budget);

}  // namespace layout::detail::teams
