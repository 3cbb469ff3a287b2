#include <layout/mpi/distribution.hpp>

#include <layout/error.hpp>
#include <layout/mpi/detail/communicator.hpp>
#include <layout/mpi/detail/local_permutation.hpp>
#include <layout/mpi/detail/request.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <algorithm>
#include <string>

namespace layout::mpi {

Redistribution transposition(std::size_t rows, std::size_t cols) {
  return {{rows, cols}, 0, 1, {1, 0}};
}

Redistribution inverse(const Redistribution& change) try {
  const Redistribution forward = detail::with_checked_axes(change);
  const auto place_of = [&](int axis) {
    return static_cast<int>(std::find(forward.axes.begin(), forward.axes.end(), axis) -
                            forward.axes.begin());
  };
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
  throw Error(detail::error_text("inverse", "", change, refusal.what()));
}

Slabs slabs(const Redistribution& change, int rank, int ranks) try {
  if (rank < 0 || rank >= ranks) {
    throw detail::Refusal("there is no rank " + std::to_string(rank) + " among " +
                          std::to_string(ranks) + ". Pass a rank from 0 to ranks - 1.");
  }
  return detail::Request(change, 1, ranks).slabs(rank);
} catch (const detail::Refusal& refusal) {
  throw Error(detail::error_text("slabs", "", change, refusal.what()));
}

Slabs slabs(MPI_Comm comm, const Redistribution& change) try {
  const detail::Place place = detail::place_in(comm);
  return slabs(change, place.rank, place.ranks);
} catch (const detail::Refusal& refusal) {
  throw Error(detail::error_text("slabs", "", change, refusal.what()));
}

}  // namespace layout::mpi
