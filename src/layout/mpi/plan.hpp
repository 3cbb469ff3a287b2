#pragma once

#include <layout/detail/region.hpp>
#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/views.hpp>
#include <layout/mpi/distribution.hpp>
#include <layout/mpi/options.hpp>

#include <mpi.h>
#include <Kokkos_Core.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace layout::mpi {

/// A redistribution planned once, with its workspace and its own duplicate of the communicator.
/// Building, running and destroying it are collective. It can be moved.
template <class ExecutionSpace = Kokkos::DefaultExecutionSpace>
class Plan {
 public:
  Plan(const ExecutionSpace& space, MPI_Comm comm, const Decomposition& from,
       const Decomposition& to, std::size_t element_bytes, const Options& options = {})
      : engine_({"Plan"}, comm, from, to, element_bytes, options,
                [&] { return detail::make_backend(space, options); }) {}

  Plan(const ExecutionSpace& space, MPI_Comm comm, const Redistribution& change,
       std::size_t element_bytes, const Options& options = {})
      : engine_({"Plan"}, comm, change, element_bytes, options,
                [&] { return detail::make_backend(space, options); }) {}

  /// Replaces the box or slab at the start of `storage`, a View of rank 1 with at least
  /// `capacity()` elements. Waits for the instance and for the messages, and may leave the
  /// last local permutation queued on the instance. Allocates nothing.
  template <class Storage>
  void run(const Storage& storage) {
    const layout::detail::ToolsRegion region("layout::mpi::Plan::run");
    engine_.run(detail::caller_of("Plan::run", storage),
                detail::storage_of<ExecutionSpace>(storage));
  }

  /// What this rank holds before and after. Only for a plan made from a Redistribution.
  const Slabs& slabs() const { return engine_.slabs(); }
  /// The elements of storage that this rank needs.
  std::size_t capacity() const { return engine_.capacity(); }
  /// The other ranks that this one sends to or receives from, in rising order.
  std::vector<int> peers() const { return engine_.peers(); }
  /// What this rank sends in one run.
  Traffic traffic() const { return engine_.traffic(); }
  /// This rank's extra memory, on host and device together.
  std::size_t workspace_bytes() const { return engine_.workspace_bytes(); }
  /// This rank's peers, passes and workspace, for people to read. The wording may change.
  std::string describe() const { return engine_.describe(); }

 private:
  detail::Engine engine_;
};

}  // namespace layout::mpi
