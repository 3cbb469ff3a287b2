#pragma once
// From the user's View to the engine's untyped description of it.

#include <layout/detail/rearrange.hpp>
#include <layout/mpi/detail/engine.hpp>

#include <Kokkos_Core.hpp>

#include <string>

namespace layout::mpi::detail {

template <class View>
constexpr void check_storage_type() {
  static_assert(
      Kokkos::is_view<View>::value && static_cast<int>(View::traits::rank) == 1,
      "layout::mpi: the storage is a View of rank 1, since the slab or box in it changes size; "
      "layout::mpi::slab_view and box_view give it those extents.");
  layout::detail::check_plain_storage<typename View::traits>();
}

/// For storage that is only looked at.
template <class View>
Storage extent_of(const View& view) {
  check_storage_type<View>();
  return {layout::detail::data_of(view), view.extent(0), sizeof(typename View::value_type),
          view.stride(0) == 1};
}

template <class ExecutionSpace, class View>
Storage storage_of(const View& view) {
  Storage storage = extent_of(view);
  layout::detail::check_element_type<View>();
  storage.reachable =
      Kokkos::SpaceAccessibility<ExecutionSpace, typename View::memory_space>::accessible;
  return storage;
}

template <class View>
Caller caller_of(const char* name, const View& view) {
  return {name, [&view]() -> std::string { return view.label(); }};
}

}  // namespace layout::mpi::detail
