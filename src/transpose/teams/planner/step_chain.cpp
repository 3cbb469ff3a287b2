#include <layout/transpose/teams/planner/step_chain.hpp>

#include <layout/transpose/teams/tuning.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

namespace layout::detail {
namespace {

/// For each axis in its present order, its position in the result. A simplified rank is below 64.
struct AxisTargets {
  std::array<std::int8_t, 64> of;
  int rank;

  /// The two ends of the array count as axes that are in place.
  int at(int position) const { return position < 0 || position == rank ? position : of[position]; }
  bool joins(int outer, int inner) const { return at(outer) + 1 == at(inner); }
};

struct Chain {
  AxisTargets targets;
  std::vector<Step> steps;
  double cost = 0;
};

struct Extension {
  const Chain* chain;
  AxisTargets targets;
  Step step;
  double cost;
  int steps_left;

  double promise() const { return cost + teams::tuning::typical_step_cost * steps_left; }
};

/// In sweeps over the array. Squares take one pass and other shapes up to three; short elements use
/// cache lines badly. Long elements and small matrices take one pass too, but not under a forced
/// C2R, so they only decide between chains of equal length.
double cost_of(const Step& step) {
  constexpr Index long_element = 256;
  constexpr Index small_matrix = 16 << 10;
  const bool is_easy =
      step.inner_bytes >= long_element || step.rows * step.cols * step.inner_bytes <= small_matrix;
  return (step.rows == step.cols ? 1
          : is_easy              ? 2.5
                                 : 3) *
         (1 + 1 / (1 + static_cast<double>(step.inner_bytes) / 32));
}

/// A lower bound, which is 0 only for the finished order. Link each cut to the one before the axis
/// that ought to follow it: a step adds at most two cycles of odd length to these links, and in the
/// finished order each of the rank + 1 cuts is a cycle of its own.
int fewest_steps(const AxisTargets& targets) {
  std::array<int, 65> cut_before{};
  for (int cut = 0; cut <= targets.rank; ++cut) cut_before[targets.at(cut)] = cut;
  std::uint64_t seen = 0;
  int odd_cycles = 0;
  for (int start = 0; start <= targets.rank; ++start) {
    int length = 0;
    for (int cut = start; (seen >> cut & 1U) == 0; cut = cut_before[targets.at(cut - 1) + 1]) {
      seen |= std::uint64_t{1} << cut;
      ++length;
    }
    odd_cycles += length % 2;
  }
  return (targets.rank + 1 - odd_cycles) / 2;
}

/// Adds every exchange of two neighbouring groups of axes that parts no right neighbours. After the
/// first steps it must also join a pair, so that the search ends; an unfinished order always can.
void extend(const Chain& chain, const Permutation& permutation, std::vector<Extension>& found) {
  const AxisTargets& targets = chain.targets;
  std::vector<int> cuts;
  std::vector<Index> before{1};
  for (int position = 0; position <= targets.rank; ++position) {
    if (!targets.joins(position - 1, position)) cuts.push_back(position);
    if (position == targets.rank) break;
    before.push_back(before.back() * permutation.extents[permutation.axes[targets.at(position)]]);
  }
  for (auto first = cuts.begin(); first != cuts.end(); ++first) {
    for (auto middle = first + 1; middle != cuts.end(); ++middle) {
      for (auto last = middle + 1; last != cuts.end(); ++last) {
        const bool joins = targets.joins(*first - 1, *middle) || targets.joins(*last - 1, *first) ||
                           targets.joins(*middle - 1, *last);
        if (!joins && chain.steps.size() >= 2) continue;
        const Step step{before[*first], before[*middle] / before[*first],
                        before[*last] / before[*middle],
                        before.back() / before[*last] * permutation.element_bytes};
        AxisTargets after = targets;
        std::rotate(&after.of[*first], &after.of[*middle], &after.of[*last]);
        found.push_back({&chain, after, step, chain.cost + cost_of(step), fewest_steps(after)});
      }
    }
  }
}

}  // namespace

std::vector<Step> chain_of_steps(const Permutation& permutation) {
  AxisTargets start{{}, permutation.rank()};
  for (int k = 0; k < start.rank; ++k) start.of[permutation.axes[k]] = static_cast<std::int8_t>(k);

  const int exchanges = (start.rank + 1) * start.rank * (start.rank - 1) / 6;
  const std::size_t width =
      1 + teams::tuning::extensions_a_step / (static_cast<std::size_t>(exchanges) + 1);
  const auto worse = [](const Extension& a, const Extension& b) {
    return a.promise() > b.promise();
  };

  Chain best{};
  std::vector<Chain> beam{{start, {}}};
  while (!beam.empty()) {
    std::vector<Extension> found;
    for (const Chain& chain : beam) extend(chain, permutation, found);
    std::make_heap(found.begin(), found.end(), worse);
    std::vector<Chain> next;
    for (; !found.empty() && next.size() < width; found.pop_back()) {
      std::pop_heap(found.begin(), found.end(), worse);
      const Extension& extension = found.back();
      const auto same = [&](const Chain& kept) { return kept.targets.of == extension.targets.of; };
      if (std::any_of(next.begin(), next.end(), same)) continue;
      if (!best.steps.empty() && extension.cost + extension.steps_left >= best.cost) continue;
      Chain chain{extension.targets, extension.chain->steps, extension.cost};
      chain.steps.push_back(extension.step);
      if (extension.steps_left == 0) {
        best = std::move(chain);
      } else {
        next.push_back(std::move(chain));
      }
    }
    beam = std::move(next);
  }
  return best.steps;
}

}  // namespace layout::detail
