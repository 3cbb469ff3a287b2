#include <layout/mpi/detail/budget.hpp>

#include <algorithm>
#include <limits>

namespace layout::mpi::detail {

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
    throw Refusal("the exchange needs " + std::to_string(least) + " bytes of workspace, but " +
                  std::to_string(limit) + " are allowed. Raise Options::workspace_limit.");
  }
  return static_cast<Index>(std::min<std::size_t>(limit, std::numeric_limits<Index>::max()));
}

std::string describe_workspace(Index bytes, const Options& options, const Handover& handover) {
  const Index promised =
      std::max(handover.capacity_bytes() / promised_share_divisor, least_default_workspace);
  const bool forced = options.workspace_limit == SIZE_MAX &&
                      options.algorithm == Algorithm::automatic && bytes > promised;
  return "workspace: " + std::to_string(bytes) + " bytes" +
         (forced ? ", which is more than the usual " + std::to_string(promised) + " because of " +
                       std::to_string(handover.peers().size()) + " peers"
                 : "");
}

}  // namespace layout::mpi::detail
