#include <layout/mpi/distribution.hpp>

#include <layout/mpi/detail/messages/communicator.hpp>
#include <layout/mpi/detail/request/arguments.hpp>
#include <layout/mpi/detail/request/slab_request.hpp>

#include <string>

namespace layout::mpi {

Redistribution transposition(std::size_t rows, std::size_t cols) {
  return {{rows, cols}, 0, 1, {1, 0}};
}

Redistribution inverse(const Redistribution& change) try {
  const Redistribution forward = detail::with_checked_axes(change);
  const auto place_of = [&](int axis) { return detail::position_of(axis, forward.axes); };
  Redistribution back{detail::reordered(forward.extents, forward.axes),
                      place_of(forward.to),
                      place_of(forward.from),
                      {},
                      forward.counts_after,
                      forward.counts_before};
  for (int axis = 0; axis < static_cast<int>(forward.axes.size()); ++axis) {
    back.axes.push_back(place_of(axis));
  }
  return back;
} catch (const detail::Refusal& refusal) {
  throw detail::error_in("inverse", "", change, refusal.what());
}

Slabs slabs(const Redistribution& change, int rank, int ranks) try {
  if (rank < 0 || rank >= ranks) {
    throw detail::Refusal("there is no rank " + std::to_string(rank) + " among " +
                          std::to_string(ranks) + ". Pass a rank from 0 to ranks - 1.");
  }
  return detail::slabs_of(detail::checked_change(change, 1, ranks), rank);
} catch (const detail::Refusal& refusal) {
  throw detail::error_in("slabs", "", change, refusal.what());
}

Slabs slabs(MPI_Comm comm, const Redistribution& change) try {
  const detail::Membership member = detail::membership_in(comm);
  return slabs(change, member.rank, member.ranks);
} catch (const detail::Refusal& refusal) {
  throw detail::error_in("slabs", "", change, refusal.what());
}

}  // namespace layout::mpi
