#pragma once
// How much extra memory a rank may take, in place and in a copy.

#include <layout/mpi/detail/request/handover.hpp>
#include <layout/mpi/options.hpp>

#include <string>

namespace layout::mpi::detail {

/// The workspace of a rank that sets no limit.
Index default_workspace(Index capacity_bytes);

/// What a rank may use, when it cannot do with less than `least`. Throws Refusal.
Index allowed_workspace(const Options& options, Index capacity_bytes, Index least);

/// The last line of a plan's description.
std::string describe_workspace(Index bytes, const Options& options, const Handover& handover);

/// The first number from `low` on that passes a test which all later ones pass too, or else `high`.
template <class Test>
Index first_that(Index low, Index high, const Test& passes) {
  while (low < high) {
    const Index middle = low + (high - low) / 2;
    if (passes(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

}  // namespace layout::mpi::detail
