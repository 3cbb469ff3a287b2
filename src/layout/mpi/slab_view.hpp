#pragma once

#include <layout/detail/data_type.hpp>
#include <layout/detail/kokkos_versions.hpp>
#include <layout/error.hpp>
#include <layout/mpi/detail/views.hpp>
#include <layout/mpi/distribution.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <string>

namespace layout::mpi {

template <int Rank, class Storage>
using SlabView =
    Kokkos::View<typename layout::detail::Dynamic<typename Storage::value_type, Rank>::type,
                 Kokkos::LayoutRight, typename Storage::device_type,
                 typename Storage::memory_traits>;

/// The slab at the start of `storage`, as a View that shares its reference count and label.
/// Moves nothing, and is not collective.
template <int Rank, class Storage>
[[nodiscard]] SlabView<Rank, Storage> slab_view(const Storage& storage, const Slab& slab) {
  detail::check_storage_type<Storage>();
  const auto refuse = [&](const std::string& cause) {
    throw Error("layout::mpi::slab_view: View \"" + std::string(storage.label()) + "\" (" +
                std::to_string(storage.extent(0)) + ") " + cause);
  };
  if (slab.extents.size() != Rank) {
    refuse("cannot show a slab of " + std::to_string(slab.extents.size()) + " axes with " +
           std::to_string(Rank) + ". Give the slab's rank as the template argument.");
  }
  if (storage.extent(0) < slab.size || (slab.size > 1 && storage.stride(0) != 1)) {
    refuse("does not have the slab's " + std::to_string(slab.size) +
           " contiguous elements. Allocate layout::mpi::slabs(...).capacity.");
  }
  Kokkos::LayoutRight extents;
  std::copy_n(slab.extents.begin(), Rank, extents.dimension);
  return layout::detail::share_allocation<SlabView<Rank, Storage>>(storage, storage.data(),
                                                                   extents);
}

}  // namespace layout::mpi
