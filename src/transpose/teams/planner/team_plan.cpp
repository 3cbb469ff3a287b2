#include <layout/transpose/teams/planner/team_plan.hpp>

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/teams/planner/route.hpp>
#include <layout/transpose/teams/planner/step_chain.hpp>

#include <algorithm>
#include <array>
#include <optional>
#include <variant>

namespace layout::detail::teams {
namespace {

/// More than any machine has, and safe to add to.
constexpr std::size_t plenty = std::size_t{1} << 60U;

struct Method {
  const char* name = "";
  MaybeRoute route;
};

bool moves_nothing(const Step& step) {
  return step.bytes() == 0 || step.rows == 1 || step.cols == 1;
}

/// The fastest method that the algorithm allows. This also picks between C2R and R2C: the direction
/// whose rows and panels fit scratch wins.
Method choose(const Step& step, Algorithm algorithm, const Budget& budget) {
  Method best;
  const auto consider = [&](const char* name, MaybeRoute route) {
    if (beats(route, best.route)) best = {name, std::move(route)};
  };
  const auto allows = [&](Algorithm one) {
    return algorithm == one || algorithm == Algorithm::automatic;
  };
  const CyclePass elements = cycle_pass(step, Stage::transpose);
  if (allows(Algorithm::c2r)) consider("c2r", c2r_route(step, budget));
  if (allows(Algorithm::r2c)) consider("r2c", undone(c2r_route(reversed(step), budget)));
  if (allows(Algorithm::tiled)) {
    consider("tiled", small_route(step, budget));
    consider("tiled", square_route(step, budget));
    consider("tiled", slab_route(step, budget));
    consider("tiled", undone(slab_route(reversed(step), budget)));
    // Elements this long are vectors already.
    if (step.inner_bytes >= 4 * budget.machine().line_bytes) {
      consider("tiled", cycle_route(elements, budget));
    }
  }
  if (algorithm == Algorithm::automatic) consider("cycles", cycle_route(elements, budget));
  if (algorithm == Algorithm::cycles) {
    consider("cycles", cycle_route(elements, Budget(budget.machine(), 0)));
  }
  return best;
}

/// A step as an order of rows of `row_bytes`, if it moves whole rows and keeps each in its matrix
/// of `rows`.
std::optional<RowOrder> as_row_order(const Step& step, Index rows, Index row_bytes) {
  if (step.inner_bytes % row_bytes != 0) return {};
  const Index bunch = step.inner_bytes / row_bytes;
  const Index moved = step.rows * step.cols * bunch;
  if (rows % moved != 0) return {};
  return RowOrder{step.rows, step.cols, bunch};
}

/// Two steps in the passes of one, where the vectors of one's slabs can go straight to the rows
/// that the other would move them to.
MaybeRoute joint_route(const Step& first, const Step& second, const Budget& budget) {
  const auto forwards = [&](const Step& step, const Step& next) {
    const auto order = as_row_order(next, step.cols, step.rows * step.inner_bytes);
    return order ? slab_route(step, budget, *order) : MaybeRoute{};
  };
  if (moves_nothing(first) || moves_nothing(second)) return {};
  return faster(forwards(first, second), undone(forwards(reversed(second), reversed(first))));
}

/// Joins neighbouring steps, those that gain most first.
void join_steps(const std::vector<Step>& chain, const Budget& budget,
                std::vector<Method>& methods) {
  std::vector<bool> joined(chain.size());
  while (true) {
    MaybeRoute best;
    std::size_t second = 0;
    double most_gain = 0;
    for (std::size_t k = 1; k < chain.size(); ++k) {
      if (joined[k - 1] || joined[k]) continue;
      MaybeRoute route = joint_route(chain[k - 1], chain[k], budget);
      if (!route) continue;
      const double gain = methods[k - 1].route->cost + methods[k].route->cost - route->cost;
      if (gain <= most_gain) continue;
      best = std::move(route);
      second = k;
      most_gain = gain;
    }
    if (second == 0) return;
    joined[second - 1] = joined[second] = true;
    methods[second - 1] = {"tiled", std::move(best)};
    methods[second] = {"with the step before", Route{}};
  }
}

/// The least budget above `too_little` in which the algorithm can run the step.
Index least_budget(const Step& step, Algorithm algorithm, const Machine& machine,
                   Index too_little) {
  const auto fits = [&](Index bytes) {
    return choose(step, algorithm, Budget(machine, bytes)).route.has_value();
  };
  // Twice the array holds any route, so the doubling ends.
  Index enough = std::max<Index>(2 * too_little, 64);
  while (!fits(enough)) enough *= 2;
  while (enough - too_little > 1) {
    const Index middle = too_little + (enough - too_little) / 2;
    (fits(middle) ? enough : too_little) = middle;
  }
  return enough;
}

std::string names_of(const Route& route) {
  std::string text;
  for (const AnyPass& pass : route.passes) {
    const std::string& name = label(pass->kernel);
    text += (text.empty() ? " by " : ", ") + name.substr(name.rfind(':') + 1);
  }
  return text;
}

Index launches_of(const std::vector<AnyPass>& passes) {
  Index launches = 0;
  for (const AnyPass& pass : passes) launches += pass->launches;
  return launches;
}

/// A route with its description.
struct Choice {
  Route route;
  std::string text;
};

/// Raises `budget` if the algorithm cannot run in it.
Choice plan_chain(const std::vector<Step>& chain, Algorithm algorithm, const Machine& machine,
                  Index& budget) {
  std::vector<Method> methods;
  for (const Step& step : chain) {
    Method method{"nothing to move", Route{}};
    if (!moves_nothing(step)) method = choose(step, algorithm, Budget(machine, budget));
    if (!method.route) {
      budget = least_budget(step, algorithm, machine, budget);
      method = choose(step, algorithm, Budget(machine, budget));
    }
    methods.push_back(std::move(method));
  }
  if (algorithm == Algorithm::automatic || algorithm == Algorithm::tiled) {
    join_steps(chain, Budget(machine, budget), methods);
  }
  MaybeRoute whole = Route{};
  std::string text;
  for (std::size_t k = 0; k < chain.size(); ++k) {
    const Step& step = chain[k];
    whole = std::move(whole) + methods[k].route;
    text += std::to_string(step.batch) + " x (" + std::to_string(step.rows) + " x " +
            std::to_string(step.cols) + ") of " + std::to_string(step.inner_bytes) +
            " bytes: " + methods[k].name + names_of(methods[k].route.value()) + '\n';
  }
  return {std::move(whole).value(), text};
}

Choice plan_move(const Permutation& permutation, Algorithm algorithm, const Machine& machine,
                 Index& budget) {
  Choice chain = plan_chain(chain_of_steps(permutation), algorithm, machine, budget);
  if (algorithm != Algorithm::automatic) return chain;
  const MaybeRoute slide = slide_route(permutation, Budget(machine, budget));
  const MaybeRoute round_trip = round_trip_route(permutation, Budget(machine, budget));
  const MaybeRoute& best = faster(round_trip, slide);
  if (!beats(best, chain.route)) return chain;
  std::string text;
  for (const Index extent : permutation.extents) {
    text += (text.empty() ? "" : " x ") + std::to_string(extent);
  }
  text += " of " + std::to_string(permutation.element_bytes) +
          (&best == &slide ? " bytes: slide" : " bytes: copy") + names_of(*best) + ", in " +
          std::to_string(launches_of(best->passes)) + " launches\n";
  return {*best, text};
}

Choice plan_move(const SquareBlocks& squares, Algorithm /*algorithm*/, const Machine& machine,
                 Index& budget) {
  MaybeRoute route = square_route(squares, Budget(machine, budget));
  if (!route)
    throw Refusal("it has gaps between too many axes. Copy it to a contiguous array first.");
  return {std::move(*route), to_string(squares)};
}

Choice plan_move(const Shift& shift, Algorithm /*algorithm*/, const Machine& machine,
                 Index& budget) {
  if (!machine.scratch_on_chip) throw Refusal("on a CPU the team engine cannot move gaps.");
  return {shift_route(shift, Budget(machine, budget)), to_string(shift)};
}

Index budget_of(std::size_t preferred_bytes, std::size_t limit_bytes) {
  return static_cast<Index>(std::min({preferred_bytes, limit_bytes, plenty}));
}

void add_to(PlanKey& key, const Runs& runs) {
  key.add(runs.run_bytes, runs.rank);
  for (int k = 0; k < runs.rank; ++k) key.add(runs.extents[k], runs.strides[k]);
}

void add_to(PlanKey& key, const Move& move) {
  key.add(move.index());
  if (const auto* squares = std::get_if<SquareBlocks>(&move)) {
    key.add(squares->side, squares->row_stride, squares->col_stride);
    add_to(key, squares->batch);
  } else if (const auto* shift = std::get_if<Shift>(&move)) {
    key.add(shift->closes);
    add_to(key, shift->from);
    add_to(key, shift->to);
  } else {
    const auto& permutation = std::get<Permutation>(move);
    key.add(permutation.extents, permutation.axes, permutation.element_bytes);
  }
}

}  // namespace

const std::string& label(Kernel kernel) {
  // In the order of the enumeration. Kept as strings, so that a launch allocates nothing, and never
  // destroyed, because Kokkos may be finalized at exit.
  static const auto& labels = *new std::array<std::string, 14>{
      "layout::rows",   "layout::folded_rows",     "layout::panels",
      "layout::staged", "layout::coarse_rotation", "layout::fine_rotation",
      "layout::cycles", "layout::small_matrices",  "layout::square_tiles",
      "layout::slabs",  "layout::sort_groups",     "layout::slide_groups",
      "layout::shift",  "layout::round_trip"};
  return labels.at(static_cast<std::size_t>(kernel));
}

Index checked_workspace(const std::vector<AnyPass>& passes, const Machine& machine, Index budget) {
  Index bytes = 0;
  for (const AnyPass& any : passes) {
    const Pass& pass = *any;
    bytes = std::max(bytes, scratch_offset(pass, machine.scratch_on_chip ? 0 : pass.teams));
    const bool has_scratch =
        !machine.scratch_on_chip || pass.scratch_bytes <= machine.scratch_bytes;
    if (bytes > budget || !has_scratch || pass.teams < 1) {
      throw Refusal("the plan for " + label(pass.kernel) +
                    " does not fit its workspace or its scratch. This is a fault of the library; "
                    "another Algorithm may avoid it.");
    }
  }
  return bytes;
}

TeamPlan::TeamPlan(const Moves& moves, Algorithm algorithm, const Machine& machine,
                   std::size_t preferred_bytes, std::size_t limit_bytes) {
  Index budget = budget_of(preferred_bytes, limit_bytes);
  for (const Move& move : moves) {
    const auto plan = [&](const auto& one) { return plan_move(one, algorithm, machine, budget); };
    const Choice choice = std::visit(plan, move);
    passes_.insert(passes_.end(), choice.route.passes.begin(), choice.route.passes.end());
    text_ += choice.text;
    cost_ += choice.route.cost;
  }
  check(machine, budget, limit_bytes);
}

TeamPlan::TeamPlan(const std::vector<Step>& chain, Algorithm algorithm, const Machine& machine,
                   std::size_t preferred_bytes, std::size_t limit_bytes) {
  Index budget = budget_of(preferred_bytes, limit_bytes);
  Choice choice = plan_chain(chain, algorithm, machine, budget);
  passes_ = std::move(choice.route.passes);
  text_ = std::move(choice.text);
  cost_ = choice.route.cost;
  check(machine, budget, limit_bytes);
}

void TeamPlan::check(const Machine& machine, Index budget, std::size_t limit_bytes) {
  label(Kernel::cycles);  // Builds the labels now, while allocation is allowed.
  if (static_cast<std::size_t>(budget) > limit_bytes) {
    throw Refusal("the chosen algorithm needs " + std::to_string(budget) +
                  " bytes of workspace, and the limit is " + std::to_string(limit_bytes) +
                  ". Raise Options::workspace_limit, or use Algorithm::automatic.");
  }
  workspace_bytes_ = checked_workspace(passes_, machine, budget);
}

Index TeamPlan::launches() const {
  return launches_of(passes_);
}

std::shared_ptr<const TeamPlan> recent_plan(const DeviceChange& change, Room room,
                                            const std::function<void(const TeamPlan&)>& load) {
  PlanKey key(room, change.array_bytes, change.algorithm, change.limit_bytes, change.device);
  add_to(key, change.machine);
  for (const Move& move : change.moves) add_to(key, move);
  const auto plan_in = [&](Index bytes) {
    return TeamPlan(change.moves, change.algorithm, change.machine, static_cast<std::size_t>(bytes),
                    change.limit_bytes);
  };
  return remembered(key, [&] {
    const Index modest =
        std::max(change.array_bytes / tuning::workspace_parts, tuning::least_workspace);
    TeamPlan plan = plan_in(modest);
    if (room == Room::roomy && modest < budget_of(tuning::roomy_workspace, change.limit_bytes)) {
      TeamPlan roomy = plan_in(tuning::roomy_workspace);
      if (roomy.cost() < plan.cost()) plan = std::move(roomy);
    }
    load(plan);
    return plan;
  });
}

}  // namespace layout::detail::teams
