#pragma once

#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/detail/exchange.hpp>
#include <layout/mpi/detail/stages.hpp>
#include <layout/mpi/options.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// One rank's stages, planned within its workspace. It knows nothing of MPI.
class InplaceRoute {
 public:
  /// Plans the local permutations, and fits the exchange into what they leave. Throws Refusal.
  InplaceRoute(Stages stages, std::size_t element_bytes, const Options& options, Backend& backend);
  InplaceRoute(const InplaceRoute&) = delete;
  InplaceRoute& operator=(const InplaceRoute&) = delete;

  const Stages& stages() const { return stages_; }
  Index fewest_phases() const { return sizing_.phases; }
  /// Allocates the exchange, with the most phases that any rank wants.
  void prepare(Index phases);

  /// Both are collective. The first is called once, after `prepare`, and cannot fail.
  void connect(Wire& wire);
  void run(Wire& wire, std::byte* storage);

  Traffic traffic() const;
  std::vector<int> peers() const;
  Index workspace_bytes() const;
  std::string describe() const;

 private:
  Backend::LocalPlan plan_local(const LocalPermutation& permutation, Index limit) const;
  void plan_around_exchange();
  Index local_bytes() const;

  Stages stages_;
  Index capacity_bytes_;
  Options options_;
  Backend& backend_;
  Sizing sizing_;
  Backend::LocalPlan before_;
  std::optional<Exchange> exchange_;
  Backend::LocalPlan after_;
  Index after_offset_ = 0;  ///< The bytes that the exchange has transposed itself.
};

}  // namespace layout::mpi::detail
