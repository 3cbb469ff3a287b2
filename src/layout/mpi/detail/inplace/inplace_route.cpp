#include <layout/mpi/detail/inplace/inplace_route.hpp>

#include <layout/mpi/detail/budget.hpp>

#include <algorithm>
#include <utility>

namespace layout::mpi::detail {
namespace {

/// The first axis along which the side is cut.
std::size_t cut_axis(const Side& side) {
  std::size_t axis = 0;
  while (side.pieces[0].box.extents[axis] == side.box.extents[axis]) ++axis;
  return axis;
}

/// Whether all pieces have one shape, and the k-th along one axis of the old box is for the same
/// peer as the k-th along another of the new box.
bool can_trade(const Side& from, const Side& to) {
  const auto count = static_cast<Index>(from.pieces.size());
  if (count < 2 || to.pieces.size() != from.pieces.size()) return false;
  const std::size_t parted = cut_axis(from), joined = cut_axis(to);
  const Coordinates& shape = from.pieces[0].box.extents;
  const auto match = [&](const Piece& out, const Piece& in) {
    return out.peer == in.peer && out.box.extents == shape && in.box.extents == shape &&
           (out.box.start[parted] - from.box.start[parted]) / shape[parted] ==
               (in.box.start[joined] - to.box.start[joined]) / shape[joined];
  };
  return parted != joined && from.box.extents[parted] == count * shape[parted] &&
         to.box.extents[joined] == count * shape[joined] &&
         std::equal(from.pieces.begin(), from.pieces.end(), to.pieces.begin(), match);
}

}  // namespace

InplaceRoute::InplaceRoute(Handover handover, Permutation reordering, const Options& options,
                           Backend& backend)
    : handover_(std::move(handover)), options_(options), backend_(backend) {
  if (!handover_.has_messages()) {
    plan_local(reordering, allowed_workspace(options, handover_.capacity_bytes(), 0));
    return;
  }
  const bool trades = choose_trading(reordering);
  const Index least = footprint_.emplace(handover_, backend.traits(), trades).least_bytes();
  const Index total = allowed_workspace(options, handover_.capacity_bytes(), least);
  // A forced method cannot adapt to a limit, so it may take all that the exchange can spare.
  const bool forced = options.algorithm != Algorithm::automatic;
  const Index for_local = std::min(total - least, forced ? total : total / local_share_divisor);
  if (const Permutation simple = simplified(reordering); simple.rank() == 2 && !forced) {
    const Step matrix{1, simple.extents[0], simple.extents[1], simple.element_bytes};
    if (const auto sizing = footprint_->fit_paged(total - for_local, matrix)) {
      sizing_ = *sizing;
      reordering = {
          {matrix.rows, matrix.cols - sizing->paged->step.cols}, {1, 0}, matrix.inner_bytes};
    }
  }
  plan_local(reordering, for_local);
  if (sizing_.paged) return;
  const bool unbounded = forced && options.workspace_limit == SIZE_MAX;
  sizing_ = footprint_->fit(unbounded ? total : total - workspace_bytes());
}

/// If pieces are to trade places, gives `reordering` the axis that counts their senders.
bool InplaceRoute::choose_trading(Permutation& reordering) const {
  const Side& from = handover_.source;
  if (reordering.axes.size() > index_box_axes || !can_trade(from, handover_.destination))
    return false;
  Index run_bytes = handover_.element_bytes;
  for (std::size_t k = cut_axis(from); k < index_box_axes; ++k)
    run_bytes *= from.pieces[0].box.extents[k];
  const bool faster = simplified(reordering).rank() > 0 && run_bytes >= shortest_traded_run_bytes;
  const auto with_pages =
      static_cast<std::size_t>(Footprint(handover_, backend_.traits()).least_bytes());
  const auto usual = static_cast<std::size_t>(default_workspace(handover_.capacity_bytes()));
  if (!faster && with_pages <= std::min(options_.workspace_limit, usual)) return false;

  // The senders count the outer part of the axis that is joined, but lie before the parted one.
  const int unused = int{index_box_axes} - reordering.rank();
  const int senders = static_cast<int>(cut_axis(from)) - unused;
  const int joined = static_cast<int>(cut_axis(handover_.destination)) - unused;
  const auto count = static_cast<Index>(from.pieces.size());
  reordering.extents[static_cast<std::size_t>(joined)] /= count;
  reordering.extents.insert(reordering.extents.begin() + senders, count);
  std::vector<int>& axes = reordering.axes;
  const auto outer = std::find(axes.begin(), axes.end(), joined);
  for (int& axis : axes) axis += axis >= senders ? 1 : 0;
  axes.insert(outer, senders);
  return true;
}

void InplaceRoute::plan_local(const Permutation& permutation, Index limit) {
  if (simplified(permutation).rank() == 0) return;
  Options options = options_;
  if (options.workspace_limit != SIZE_MAX || options.algorithm == Algorithm::automatic) {
    options.workspace_limit = static_cast<std::size_t>(limit);
  }
  local_ = backend_.plan(simplified(permutation), options);
}

void InplaceRoute::prepare(Index phases) {
  sizing_.phases = phases;
  if (footprint_)
    exchange_.emplace(handover_, *footprint_, sizing_, backend_, options_.shared_memory);
}

void InplaceRoute::run(Wire& wire, std::byte* storage) {
  if (exchange_) exchange_->run(wire, storage);
  // After a paged transpose, only the columns kept apart are left to do.
  if (local_.run) local_.run(storage + (sizing_.paged ? sizing_.paged->step.bytes() : 0));
}

Traffic InplaceRoute::traffic() const {
  return exchange_ ? exchange_->traffic() : Traffic{static_cast<std::size_t>(sizing_.phases)};
}

Index InplaceRoute::workspace_bytes() const {
  return static_cast<Index>(local_.workspace_bytes) +
         (exchange_ ? exchange_->workspace_bytes() : 0);
}

std::string InplaceRoute::describe() const {
  return (exchange_ ? handover_.describe() + "\n" + exchange_->describe() : "peers: none\n") +
         (local_.run ? "local: " + local_.description : "") +
         describe_workspace(workspace_bytes(), options_, handover_);
}

}  // namespace layout::mpi::detail
