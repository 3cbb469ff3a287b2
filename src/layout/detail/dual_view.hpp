#pragma once
// Copies and plans work on the device side of a DualView. These calls keep its host side right, and
// do nothing for other handles.
//
// They never sync. A DualView may be a subview, and shares its flags with its parent: a sync would
// copy the subview alone and mark the whole parent clean, which loses the rest of its pending data.
// So where the host side is marked as modified it stays so, and gets the result too.

#include <layout/detail/handle.hpp>
#include <layout/detail/region.hpp>
#include <layout/options.hpp>

#include <type_traits>

namespace layout::detail {

/// Defined in convert_copy.hpp.
template <class ExecutionSpace, class Dst, class Src>
void convert_plain(const ExecutionSpace& space, Ordering ordering, const Dst& dst, const Src& src,
                   const Options& options);

template <class Dual>
bool has_two_sides(const Dual& dual) {
  return dual.view_device().data() != dual.view_host().data();
}

template <class ExecutionSpace, class V>
void before_reading([[maybe_unused]] const ExecutionSpace& space,
                    [[maybe_unused]] const Operand& operand, [[maybe_unused]] const V& handle) {
  if constexpr (Handle<V>::is_dual) {
    if (!has_two_sides(handle) || !handle.need_sync_device()) return;
    if constexpr (std::is_const_v<typename Handle<V>::Value>) {
      fail(operand, "has const elements and a stale device side. Sync it, or pass its host side.");
    } else {
      convert_plain(space, Ordering::queued, handle.view_device(), handle.view_host(), {});
    }
  }
}

template <class ExecutionSpace, class V>
void after_writing([[maybe_unused]] const ExecutionSpace& space, [[maybe_unused]] const V& handle) {
  if constexpr (Handle<V>::is_dual) {
    if (!has_two_sides(handle)) return;
    if (handle.need_sync_device()) {
      convert_plain(space, Ordering::queued, handle.view_host(), handle.view_device(), {});
      detail::fence(space);  // The user's sync_host() will have nothing to do, and not wait.
    } else {
      V(handle).modify_device();
    }
  }
}

}  // namespace layout::detail
