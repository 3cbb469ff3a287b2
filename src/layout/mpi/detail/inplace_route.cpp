#include <layout/mpi/detail/inplace_route.hpp>

#include <layout/mpi/detail/sizing.hpp>

#include <algorithm>
#include <utility>

namespace layout::mpi::detail {

InplaceRoute::InplaceRoute(Stages stages, std::size_t element_bytes, const Options& options,
                           Backend& backend)
    : stages_(std::move(stages)),
      capacity_bytes_(static_cast<Index>(stages_.capacity * element_bytes)),
      options_(options),
      backend_(backend) {
  if (stages_.handover) {
    plan_around_exchange();
  } else {
    after_ = plan_local(stages_.after, allowed_workspace(options, capacity_bytes_, 0));
  }
}

void InplaceRoute::plan_around_exchange() {
  const bool capped = options_.workspace_limit != SIZE_MAX;
  const Footprint footprint(*stages_.handover, backend_.traits());
  const Index least = least_exchange_bytes(footprint);
  Index total = allowed_workspace(options_, capacity_bytes_, least);
  if (stages_.of_slabs && !capped) total = std::max(total, 2 * least);
  // A forced method cannot adapt to a share, so it may take all that the exchange can spare.
  const bool forced = options_.algorithm != Algorithm::automatic;
  const Index share = std::min(total - least, forced ? total : total / local_share_divisor);
  before_ = plan_local(stages_.before, stages_.after.moves_data() && !forced ? share / 2 : share);
  if (const auto matrix = forced ? std::nullopt : stages_.after.as_matrix()) {
    if (const auto sizing = fit_paged_exchange(footprint, total - share, *matrix)) {
      const auto apart = static_cast<std::size_t>(matrix->cols - sizing->paged->step.cols);
      after_ = plan_local({{static_cast<std::size_t>(matrix->rows), apart},
                           {1, 0},
                           static_cast<std::size_t>(matrix->inner_bytes)},
                          share - local_bytes());
      after_offset_ = sizing->paged->step.bytes();
      sizing_ = *sizing;
      return;
    }
  }
  after_ = plan_local(stages_.after, share - local_bytes());
  sizing_ = fit_exchange(footprint, forced && !capped ? total : total - local_bytes());
}

Backend::LocalPlan InplaceRoute::plan_local(const LocalPermutation& permutation,
                                            Index limit) const {
  if (!permutation.moves_data()) return {};
  Options options = options_;
  if (options.workspace_limit != SIZE_MAX || options.algorithm == Algorithm::automatic) {
    options.workspace_limit = static_cast<std::size_t>(limit);
  }
  return backend_.plan(permutation, options);
}

void InplaceRoute::prepare(Index phases) {
  sizing_.phases = phases;
  if (!stages_.handover) return;
  exchange_.emplace(*stages_.handover, sizing_, backend_,
                    options_.shared_memory && !stages_.of_slabs);
}

void InplaceRoute::connect(Wire& wire) {
  if (exchange_ && !stages_.of_slabs) exchange_->connect(wire);
}

void InplaceRoute::run(Wire& wire, std::byte* storage) {
  if (before_.run) before_.run(storage);
  if (exchange_) exchange_->run(wire, storage);
  if (after_.run) after_.run(storage + after_offset_);
}

Traffic InplaceRoute::traffic() const {
  if (exchange_) return exchange_->traffic();
  return {stages_.exchanges ? static_cast<std::size_t>(sizing_.phases) : 0};
}

std::vector<int> InplaceRoute::peers() const {
  return stages_.handover ? stages_.handover->peers() : std::vector<int>{};
}

Index InplaceRoute::local_bytes() const {
  return static_cast<Index>(before_.workspace_bytes + after_.workspace_bytes);
}

Index InplaceRoute::workspace_bytes() const {
  return local_bytes() + (exchange_ ? exchange_->workspace_bytes() : 0);
}

std::string InplaceRoute::describe() const {
  std::string text = (stages_.handover ? stages_.handover->describe() : "peers: none") + "\n";
  if (before_.run) text += "local: " + before_.description;
  if (exchange_) text += exchange_->describe();
  if (after_.run) text += "local: " + after_.description;
  return text + describe_workspace(workspace_bytes(), options_, capacity_bytes_, peers().size());
}

}  // namespace layout::mpi::detail
