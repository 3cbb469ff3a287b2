#pragma once
// Fits an exchange into the memory allowed for it.

#include <layout/mpi/detail/footprint.hpp>
#include <layout/mpi/options.hpp>

#include <optional>
#include <string>

namespace layout::mpi::detail {

/// The workspace of a rank that sets no limit.
Index default_workspace(Index capacity_bytes);

/// What a rank may use, when it cannot do with less than `least`. Throws Refusal.
Index allowed_workspace(const Options& options, Index capacity_bytes, Index least);

/// The last line of a plan's description.
std::string describe_workspace(Index bytes, const Options& options, Index capacity_bytes,
                               std::size_t peers);

/// The smallest `budget` for which `fit_exchange` keeps to it.
Index least_exchange_bytes(const Footprint& footprint);

Sizing fit_exchange(const Footprint& footprint, Index budget);

/// The same for an exchange on the host whose result is `matrix`, and is to be transposed. Empty
/// where that gains nothing or does not fit.
std::optional<Sizing> fit_paged_exchange(const Footprint& footprint, Index budget,
                                         const layout::detail::Step& matrix);

}  // namespace layout::mpi::detail
