#include <layout/planner/step_chain.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail {
namespace {

/// How many partial chains the search keeps.
constexpr std::size_t beam_width = 6;

/// Exchanges the axes [first, middle) with [middle, last).
struct Exchange {
  int first;
  int middle;
  int last;
};

struct Chain {
  /// For each axis in today's order, its place in the result.
  std::vector<int> places;
  std::vector<Step> steps;
  double cost = 0;
  /// Neighbours that are not neighbours in the result, the two ends of the array included.
  int breaks = 0;
};

struct Extension {
  double promise;
  std::size_t chain;
  Exchange exchange;
  Step step;
  int breaks;
};

/// In sweeps over the array. Squares take one pass and other shapes up to three; short elements use
/// cache lines badly.
double cost_of(const Step& step) {
  const double passes = step.rows == step.cols ? 1 : 3;
  return passes * (1 + 1 / (1 + static_cast<double>(step.inner_bytes) / 32));
}

int place_at(const Chain& chain, int position) {
  const int rank = static_cast<int>(chain.places.size());
  return position < 0 || position == rank ? position : chain.places[position];
}

bool joins(const Chain& chain, int outer, int inner) {
  return place_at(chain, outer) + 1 == place_at(chain, inner);
}

/// Adds every exchange that cuts only at breaks and mends at least one. There always is one.
void extend(const Chain& chain, std::size_t index, const Permutation& permutation,
            std::vector<Extension>& extensions) {
  const int rank = permutation.rank();
  std::vector<int> cuts;
  std::vector<Index> before{1};
  for (int position = 0; position <= rank; ++position) {
    if (!joins(chain, position - 1, position)) cuts.push_back(position);
    if (position == rank) break;
    before.push_back(before.back() * permutation.extents[permutation.axes[chain.places[position]]]);
  }
  for (auto first = cuts.begin(); first != cuts.end(); ++first) {
    for (auto middle = first + 1; middle != cuts.end(); ++middle) {
      for (auto last = middle + 1; last != cuts.end(); ++last) {
        const int mended = static_cast<int>(joins(chain, *first - 1, *middle)) +
                           static_cast<int>(joins(chain, *last - 1, *first)) +
                           static_cast<int>(joins(chain, *middle - 1, *last));
        if (mended == 0) continue;
        const Step step{before[*first], before[*middle] / before[*first],
                        before[*last] / before[*middle],
                        before[rank] / before[*last] * permutation.element_bytes};
        const int breaks = chain.breaks - mended;
        // Most steps mend two breaks, and the last one three.
        const double promise = chain.cost + cost_of(step) + 2.5 * std::max(breaks - 1, 0);
        extensions.push_back({promise, index, {*first, *middle, *last}, step, breaks});
      }
    }
  }
}

}  // namespace

std::vector<Step> chain_of_steps(const Permutation& permutation) {
  Chain start{inverse(permutation).axes, {}};
  for (int position = 0; position <= permutation.rank(); ++position) {
    if (!joins(start, position - 1, position)) ++start.breaks;
  }
  if (start.breaks == 0) return {};

  Chain best;
  std::vector<Chain> beam{std::move(start)};
  std::vector<Extension> extensions;
  while (!beam.empty()) {
    extensions.clear();
    for (std::size_t k = 0; k < beam.size(); ++k) extend(beam[k], k, permutation, extensions);
    const auto kept =
        extensions.begin() + static_cast<Index>(std::min(beam_width, extensions.size()));
    std::partial_sort(extensions.begin(), kept, extensions.end(),
                      [](const Extension& a, const Extension& b) { return a.promise < b.promise; });
    std::vector<Chain> next;
    for (auto extension = extensions.begin(); extension != kept; ++extension) {
      Chain chain = beam[extension->chain];
      const auto [first, middle, last] = extension->exchange;
      std::rotate(chain.places.begin() + first, chain.places.begin() + middle,
                  chain.places.begin() + last);
      chain.steps.push_back(extension->step);
      chain.cost += cost_of(extension->step);
      chain.breaks = extension->breaks;
      if (!best.steps.empty() && chain.cost >= best.cost) continue;
      if (chain.breaks == 0) {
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
