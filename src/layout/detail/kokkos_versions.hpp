#pragma once
// Every difference between the supported versions of Kokkos, 3.4.01 and later.

#include <Kokkos_Core.hpp>

#include <string>

static_assert(KOKKOS_VERSION >= 30401, "layout needs Kokkos 3.4.01 or later.");

namespace Kokkos {

// The same in every version, so those who do not use it need not include it.
template <typename DataType, class... Properties>
class DynRankView;

}  // namespace Kokkos

namespace layout::detail {

/// A View of `data`, arranged by `layout`, that shares the reference count and label of `owner`.
template <class Result, class Owner>
Result share_allocation(const Owner& owner, typename Result::pointer_type data,
                        const typename Result::array_layout& layout) {
#if KOKKOS_VERSION < 40700 || defined(KOKKOS_ENABLE_IMPL_VIEW_LEGACY)
  return Result(owner.impl_track(), Result(data, layout).impl_map());
#else
  // Only the constructor from a handle and a mapping is sure to keep ownership.
  const Result unmanaged(Kokkos::view_wrap(data), layout);
  return Result(typename Result::data_handle_type(owner.data_handle()), unmanaged.mapping());
#endif
}

/// The flags that all copies and subviews of a DualView share. Kokkos keeps them protected.
template <class Dual>
struct DualViewFlags : Dual {
  static constexpr auto member = &DualViewFlags::modified_flags;
};

inline void fence_all() {
#if KOKKOS_VERSION < 30600
  Kokkos::fence();
#else
  static const std::string label = "layout::fence";
  Kokkos::fence(label);
#endif
}

}  // namespace layout::detail
