#include <layout/mpi/detail/sizing.hpp>

#include <layout/mpi/detail/tuning.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <algorithm>
#include <limits>

namespace layout::mpi::detail {
namespace {

/// Keeps the arithmetic of phases, of slot numbers and of a page's bytes in range.
constexpr Index most_phases_or_pages = Index{1} << 29;

class Costs {
 public:
  explicit Costs(const Footprint& footprint, const Sizing& kind = {})
      : footprint_(footprint),
        kind_(kind),
        fewest_phases_(phases_for(footprint.traits().message_bytes)),
        most_phases_(std::max(fewest_phases_, phases_for(shortest_message_bytes))) {}

  Index bytes(Index page_bytes, Index phases) const {
    Sizing sizing = kind_;
    sizing.page_bytes = page_bytes;
    sizing.phases = phases;
    return footprint_.all_bytes(sizing);
  }

  /// What no number of phases can save.
  Index least_bytes(Index page_bytes) const { return bytes(page_bytes, most_phases_); }

  /// Small pages lengthen the table; large ones waste more where they are partly used.
  Index cheapest_page() const {
    Index page = smallest_page_bytes;
    while (footprint_.capacity_bytes() / page > most_phases_or_pages ||
           least_bytes(2 * page) < least_bytes(page)) {
      page *= 2;
    }
    return page;
  }

  /// Large pages copy faster, but most of the budget is better spent on long messages.
  Index page_within(Index budget) const {
    Index page = cheapest_page();
    while (page < largest_page_bytes && least_bytes(2 * page) <= budget / 4) page *= 2;
    return page;
  }

  Index fewest_phases_within(Index page_bytes, Index budget) const {
    Index low = fewest_phases_;
    for (Index high = most_phases_; low < high;) {
      const Index middle = (low + high) / 2;
      if (bytes(page_bytes, middle) <= budget) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

 private:
  Index phases_for(Index message_bytes) const {
    return std::clamp<Index>(ceil_div(footprint_.largest_piece(), message_bytes), 1,
                             most_phases_or_pages);
  }

  const Footprint& footprint_;
  Sizing kind_;
  Index fewest_phases_;
  Index most_phases_;
};

}  // namespace

Index default_workspace(Index capacity_bytes) {
  return std::max(capacity_bytes / 1000 * workspace_per_mille, least_default_workspace);
}

Index allowed_workspace(const Options& options, Index capacity_bytes, Index least) {
  const std::size_t limit = options.workspace_limit;
  if (limit == SIZE_MAX) {
    const Index preferred = default_workspace(capacity_bytes);
    const Index promised = std::max(preferred, capacity_bytes / promised_share_divisor);
    return least <= preferred ? preferred : (least <= promised ? promised : 2 * least);
  }
  if (limit < static_cast<std::size_t>(least)) {
    throw layout::detail::Refusal("the exchange needs " + std::to_string(least) +
                                  " bytes of workspace, but " + std::to_string(limit) +
                                  " are allowed. Raise Options::workspace_limit.");
  }
  return static_cast<Index>(std::min<std::size_t>(limit, std::numeric_limits<Index>::max()));
}

std::string describe_workspace(Index bytes, const Options& options, Index capacity_bytes,
                               std::size_t peers) {
  const Index promised = std::max(capacity_bytes / promised_share_divisor, least_default_workspace);
  const bool forced = options.workspace_limit == SIZE_MAX &&
                      options.algorithm == Algorithm::automatic && bytes > promised;
  return "workspace: " + std::to_string(bytes) + " bytes" +
         (forced ? ", which is more than the usual " + std::to_string(promised) + " because of " +
                       std::to_string(peers) + " peers"
                 : "");
}

Index least_exchange_bytes(const Footprint& footprint) {
  const Costs costs(footprint);
  return costs.least_bytes(costs.cheapest_page());
}

Sizing fit_exchange(const Footprint& footprint, Index budget) {
  const Costs costs(footprint);
  const Index page = costs.page_within(budget);
  return {page, costs.fewest_phases_within(page, budget)};
}

std::optional<Sizing> fit_paged_exchange(const Footprint& footprint, Index budget,
                                         const layout::detail::Step& matrix) {
  const Backend::Traits& traits = footprint.traits();
  if (!traits.on_host || footprint.trades()) return std::nullopt;
  // The passes reuse the buffers and spare pages. Half the budget leaves room for the tables.
  Sizing sizing{0, 1, layout::detail::host::as_paged(matrix, traits.threads, budget / 2),
                budget / 2};
  if (!sizing.paged) return std::nullopt;
  sizing.apart = {matrix.rows, matrix.cols * matrix.inner_bytes,
                  (matrix.cols - sizing.paged->step.cols) * matrix.inner_bytes};
  const Costs costs(footprint, sizing);
  const Index vector_bytes = sizing.paged->vector * matrix.inner_bytes;
  sizing.page_bytes = std::max<Index>(costs.page_within(budget) / vector_bytes, 1) * vector_bytes;
  if (sizing.page_bytes > most_phases_or_pages ||
      costs.least_bytes(sizing.page_bytes) > budget / 2) {
    return std::nullopt;
  }
  sizing.phases = costs.fewest_phases_within(sizing.page_bytes, budget);
  return sizing;
}

}  // namespace layout::mpi::detail
