#pragma once
// A class derived from one of Kokkos's handles is treated as that handle.

#include <layout/detail/kokkos_versions.hpp>

#include <Kokkos_Core.hpp>
#include <Kokkos_DynRankView.hpp>
#include <Kokkos_OffsetView.hpp>

#include <type_traits>
#include <utility>

namespace layout::detail {

template <class Data, class... Properties>
Kokkos::View<Data, Properties...>* as_base(Kokkos::View<Data, Properties...>* handle);
template <class Data, class... Properties>
Kokkos::DynRankView<Data, Properties...>* as_base(Kokkos::DynRankView<Data, Properties...>* handle);
template <class Data, class... Properties>
Kokkos::Experimental::OffsetView<Data, Properties...>* as_base(
    Kokkos::Experimental::OffsetView<Data, Properties...>* handle);

template <class T, class = void>
struct BaseOf {
  using type = T;
};

template <class T>
struct BaseOf<T, std::void_t<decltype(detail::as_base(std::declval<T*>()))>> {
  using type = std::remove_pointer_t<decltype(detail::as_base(std::declval<T*>()))>;
};

/// The handle that an argument is, or is derived from.
template <class V>
using Bare = typename BaseOf<std::remove_cv_t<std::remove_reference_t<V>>>::type;

template <class V>
std::conditional_t<std::is_const_v<V>, const Bare<V>, Bare<V>>& handle_of(V& argument) {
  return argument;
}

}  // namespace layout::detail
