#pragma once
// One rank's part in a change in place, planned within its workspace. It knows nothing of MPI.
//
// There are two steps: the exchange turns the old box into the new one in the old order of axes,
// and a local permutation gives it the new order.
//
// If a rank's pieces are all alike, they may *trade places* instead of going through pages: each
// one that arrives overwrites the one sent the other way. On the first of two ranks, which holds
// two rows of a 4 x 4 matrix and is to hold two columns as rows:
//
//   old box   0 1 2 3     after trading   0 1 8 9     after the permutation   0 4 8 c
//             4 5 6 7                     4 5 c d                             1 5 9 d
//
// The permutation gains an axis, which counts the senders. So trading pays only where the box
// has to be permuted anyway, or where pages would take too much memory.

#include <layout/mpi/detail/inplace/exchange.hpp>
#include <layout/transpose/geometry/permutation.hpp>

#include <optional>
#include <string>

namespace layout::mpi::detail {

class InplaceRoute {
 public:
  using Permutation = layout::detail::Permutation;

  /// Plans the local permutation, and fits the exchange into what that leaves. Throws Refusal.
  InplaceRoute(Handover handover, Permutation reordering, const Options& options, Backend& backend);
  InplaceRoute(const InplaceRoute&) = delete;
  InplaceRoute& operator=(const InplaceRoute&) = delete;

  const Handover& handover() const { return handover_; }
  Index fewest_phases() const { return sizing_.phases; }
  /// Allocates the exchange, with the most phases that any rank wants.
  void prepare(Index phases);
  /// Null on a rank without peers.
  Courier* courier() { return exchange_ ? &exchange_->courier() : nullptr; }
  void run(Wire& wire, std::byte* storage);

  Traffic traffic() const;
  Index workspace_bytes() const;
  std::string describe() const;

 private:
  bool choose_trading(Permutation& reordering) const;
  void plan_local(const Permutation& permutation, Index limit);

  Handover handover_;
  Options options_;
  Backend& backend_;
  std::optional<Footprint> footprint_;
  Sizing sizing_;
  std::optional<Exchange> exchange_;
  Backend::LocalPlan local_;
};

}  // namespace layout::mpi::detail
