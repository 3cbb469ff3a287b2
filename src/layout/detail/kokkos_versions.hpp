#pragma once
// How Views differ between the supported versions of Kokkos, 3.4.01 and later.

#include <layout/detail/data_type.hpp>
#include <layout/transpose/kokkos/private/views.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <type_traits>

namespace layout::detail {

template <class Traits>
KOKKOS_INLINE_FUNCTION constexpr void check_plain_storage() {
  static_assert(!has_own_storage<Traits>,
                "layout: Views of this element type have storage of their own, so their elements "
                "are not where their strides say. Wrap the element in a plain struct.");
}

inline constexpr int max_dynamic_rank = 7;

/// The same for a DynRankView, which takes ownership only from a View.
template <class Result, int Rank = 0, class Owner>
Result share_dynamic_allocation(const Owner& owner, typename Result::array_layout layout,
                                int rank) {
  using Layout = typename Result::array_layout;
#if defined(LAYOUT_DETAIL_LEGACY_VIEW) || KOKKOS_VERSION >= 50000
  // The View's rank becomes the result's.
  if constexpr (Rank < max_dynamic_rank) {
    if (rank > Rank) return share_dynamic_allocation<Result, Rank + 1>(owner, layout, rank);
  }
  using Fixed = Kokkos::View<typename Dynamic<typename Result::value_type, Rank>::type, Layout,
                             typename Result::device_type, typename Result::memory_traits>;
  return Result(share_allocation<Fixed>(owner.ConstDownCast(), owner.data(), layout));
#else
  // From a LayoutRight View of rank 2, Kokkos 4.7 takes wrong strides. So give all seven axes.
  for (int k = rank; k < max_dynamic_rank; ++k) {
    layout.dimension[k] = 1;
    if constexpr (std::is_same_v<Layout, Kokkos::LayoutStride>) layout.stride[k] = 1;
  }
  using Fixed = typename Result::view_type;
  return Result(share_allocation<Fixed>(owner.ConstDownCast(), owner.data(), layout),
                static_cast<std::size_t>(rank));
#endif
}

/// Host memory that the device's kernels can reach.
#if defined(KOKKOS_ENABLE_CUDA)
using PinnedSpace = Kokkos::CudaHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_HIP) && KOKKOS_VERSION < 40000
using PinnedSpace = Kokkos::Experimental::HIPHostPinnedSpace;
#elif defined(KOKKOS_HAS_SHARED_HOST_PINNED_SPACE)
using PinnedSpace = Kokkos::SharedHostPinnedSpace;
#else
using PinnedSpace = Kokkos::HostSpace;
#endif

/// The flags that all copies and subviews of a DualView share. Kokkos documents the member, which
/// is protected.
template <class Dual>
struct DualViewFlags : Dual {
  static constexpr auto member = &DualViewFlags::modified_flags;
};

/// A DualView of two Views that shares the flags of `owner`. Its constructor from two Views would
/// allocate flags of its own, and from 4.3 on freeing those fences every instance.
template <class Result, class Owner>
Result share_flags(const Owner& owner, const typename Result::t_dev& device,
                   const typename Result::t_host& host) {
  Result result;
  if constexpr (std::is_reference_v<decltype(result.view_device())>) {
    // Where the members are private, the accessors return references to them.
    const_cast<typename Result::t_dev&>(result.view_device()) = device;
    const_cast<typename Result::t_host&>(result.view_host()) = host;
  } else {
    result.d_view = device;
    result.h_view = host;
  }
  result.*DualViewFlags<Result>::member = owner.*DualViewFlags<Owner>::member;
  return result;
}

}  // namespace layout::detail
