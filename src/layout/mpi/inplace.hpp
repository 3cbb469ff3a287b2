#pragma once
// The one-shot calls. They are collective, and so are their errors: either every rank throws
// layout::Error before any element moves, or none does.
//
// `storage` is a View of rank 1 with at least the rank's capacity in elements, and the rank's box
// or slab at its start. The calls return when the work is done. With an instance they fence that
// instance only; without one they fence everything before and after.

#include <layout/detail/region.hpp>
#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/views.hpp>
#include <layout/mpi/distribution.hpp>
#include <layout/mpi/options.hpp>
#include <layout/mpi/slab_view.hpp>

#include <mpi.h>

#include <cstddef>
#include <utility>

namespace layout::mpi {
namespace detail {

/// `change` is a Redistribution, or two Decompositions.
template <class ExecutionSpace, class View, class... Change>
Engine run_engine(const char* call, const ExecutionSpace& space, layout::detail::Ordering ordering,
                  MPI_Comm comm, const View& storage, const Options& options,
                  const Change&... change) {
  const layout::detail::ToolsRegion region("layout::mpi::redistribute");
  const Caller caller = caller_of(call, storage);
  Engine engine(caller, comm, change..., sizeof(typename View::value_type), for_one_run(options),
                [&] { return make_backend(space, options); });
  layout::detail::fence_if(ordering);
  engine.run(caller, storage_of<ExecutionSpace>(storage));
  layout::detail::fence(space);
  layout::detail::fence_if(ordering);
  return engine;
}

template <class ExecutionSpace, class View>
Slab run_once(const char* call, const ExecutionSpace& space, layout::detail::Ordering ordering,
              MPI_Comm comm, const View& storage, const Redistribution& change,
              const Options& options) {
  return std::move(run_engine(call, space, ordering, comm, storage, options, change).slabs().after);
}

}  // namespace detail

/// Replaces this rank's box of `from` by its box of `to`. Each of the two covers the array once.
template <class ExecutionSpace, class Storage, layout::detail::IfSpace<ExecutionSpace> = 0>
void redistribute_inplace(const ExecutionSpace& space, MPI_Comm comm, const Storage& storage,
                          const Decomposition& from, const Decomposition& to,
                          const Options& options = {}) {
  detail::run_engine("redistribute_inplace", space, layout::detail::Ordering::queued, comm, storage,
                     options, from, to);
}

template <class Storage>
void redistribute_inplace(MPI_Comm comm, const Storage& storage, const Decomposition& from,
                          const Decomposition& to, const Options& options = {}) {
  detail::run_engine("redistribute_inplace", typename Storage::execution_space(),
                     layout::detail::Ordering::fenced, comm, storage, options, from, to);
}

/// Changes which axis is split over the ranks of `comm`. Returns the slab that this rank now holds.
template <class ExecutionSpace, class Storage, layout::detail::IfSpace<ExecutionSpace> = 0>
Slab redistribute_inplace(const ExecutionSpace& space, MPI_Comm comm, const Storage& storage,
                          const Redistribution& change, const Options& options = {}) {
  return detail::run_once("redistribute_inplace", space, layout::detail::Ordering::queued, comm,
                          storage, change, options);
}

template <class Storage>
Slab redistribute_inplace(MPI_Comm comm, const Storage& storage, const Redistribution& change,
                          const Options& options = {}) {
  return detail::run_once("redistribute_inplace", typename Storage::execution_space(),
                          layout::detail::Ordering::fenced, comm, storage, change, options);
}

/// Transposes a rows x cols matrix in row slabs. Returns this rank's rows of the cols x rows
/// result.
template <class ExecutionSpace, class Storage, layout::detail::IfSpace<ExecutionSpace> = 0>
SlabView<2, Storage> transpose_inplace(const ExecutionSpace& space, MPI_Comm comm,
                                       const Storage& storage, std::size_t rows, std::size_t cols,
                                       const Options& options = {}) {
  return slab_view<2>(
      storage, detail::run_once("transpose_inplace", space, layout::detail::Ordering::queued, comm,
                                storage, transposition(rows, cols), options));
}

template <class Storage>
SlabView<2, Storage> transpose_inplace(MPI_Comm comm, const Storage& storage, std::size_t rows,
                                       std::size_t cols, const Options& options = {}) {
  return slab_view<2>(storage,
                      detail::run_once("transpose_inplace", typename Storage::execution_space(),
                                       layout::detail::Ordering::fenced, comm, storage,
                                       transposition(rows, cols), options));
}

}  // namespace layout::mpi
