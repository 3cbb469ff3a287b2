#pragma once

#include <layout/detail/data_type.hpp>
#include <layout/detail/handle.hpp>
#include <layout/detail/kokkos_versions.hpp>
#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/views.hpp>

#include <mpi.h>
#include <Kokkos_Core.hpp>

namespace layout::mpi {

template <int Rank, class Storage>
using BoxView =
    Kokkos::View<typename layout::detail::Dynamic<typename Storage::value_type, Rank>::type,
                 Kokkos::LayoutStride, typename Storage::device_type,
                 typename Storage::memory_traits>;

/// This rank's box at the start of `storage`, as a View that shares its reference count and label.
/// Its axes are the array's own, whatever their order in memory, and its indices count from the
/// box's start. Moves nothing, and is not collective.
template <int Rank, class Storage>
[[nodiscard]] BoxView<Rank, Storage> box_view(MPI_Comm comm, const Storage& storage,
                                              const Decomposition& decomposition) {
  static_assert(Rank >= 1 && Rank <= layout::detail::max_rank,
                "layout::mpi: a box has 1 to 8 axes.");
  const layout::detail::Shape shape =
      detail::local_box(comm, decomposition, Rank, detail::extent_of(storage),
                        detail::caller_of("box_view", storage));
  return layout::detail::share_allocation<BoxView<Rank, Storage>>(
      storage, storage.data(), layout::detail::layout_of<Kokkos::LayoutStride>(shape));
}

}  // namespace layout::mpi
