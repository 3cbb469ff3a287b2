#pragma once
// Fits an exchange into the memory allowed for it.

#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/detail/schedule.hpp>

namespace layout::mpi::detail {

struct Sizing {
  Index page_bytes = 0;
  /// The fewest phases that suit this rank. More never need more memory.
  Index phases = 1;
};

/// The workspace of a rank that sets no limit.
Index default_workspace(Index capacity_bytes);

/// The smallest `budget` for which `fit_exchange` keeps to it.
Index least_exchange_bytes(const Blocks& blocks, int rank, const Backend::Traits& traits);

Sizing fit_exchange(const Blocks& blocks, int rank, const Backend::Traits& traits, Index budget);

/// The memory of an exchange apart from its pages and their table.
Index buffer_bytes(const Schedule& schedule, const Backend::Traits& traits);

}  // namespace layout::mpi::detail
