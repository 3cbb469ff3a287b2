#pragma once
// Copies between two Views of any layouts, strides and memory spaces, in one pass. Gaps are never
// touched. Elements are assigned, or else converted as by static_cast. Wrong extents and
// overlapping elements throw layout::Error before anything has changed.
//
// With an instance, work is queued on it; a copy that is rearranged between host and device
// memory waits for it.
// Without one, the call fences before and after. Of the options, only workspace_limit applies.

#include <layout/detail/convert_copy.hpp>
#include <layout/detail/near_miss.hpp>
#include <layout/detail/view_copy.hpp>
#include <layout/error.hpp>
#include <layout/options.hpp>

#include <type_traits>
#include <utility>

namespace layout {

/// Gives `dst`, which has the extents of `src`, the same value at every index. It stands in for
/// Kokkos::deep_copy, and does nothing if the Views are the same.
template <class Dst, class Src>
std::enable_if_t<detail::are_handles<Dst, Src>> convert_copy(const Dst& dst, const Src& src,
                                                             const Options& options = {}) {
  detail::convert_handles(detail::handle_of(dst), detail::handle_of(src), options);
}

template <class ExecutionSpace, class Dst, class Src, detail::IfSpace<ExecutionSpace> = 0>
std::enable_if_t<detail::are_handles<Dst, Src>> convert_copy(const ExecutionSpace& space,
                                                             const Dst& dst, const Src& src,
                                                             const Options& options = {}) {
  detail::convert_handles(detail::handle_of(dst), detail::handle_of(src), options, space);
}

/// Fills `dst` with one value, by deep_copy.
template <class Dst>
std::enable_if_t<detail::has_deep_copy<void, const Dst&, detail::FillValue<Dst>&>> convert_copy(
    const Dst& dst, detail::FillValue<Dst>& value) {
  detail::hand_over(dst, value);
}

template <class ExecutionSpace, class Dst, detail::IfSpace<ExecutionSpace> = 0>
std::enable_if_t<
    detail::has_deep_copy<void, const ExecutionSpace&, const Dst&, detail::FillValue<Dst>&>>
convert_copy(const ExecutionSpace& space, const Dst& dst, detail::FillValue<Dst>& value) {
  detail::hand_over(space, dst, value);
}

/// Whatever else deep_copy takes, such as a scalar to receive a View of rank 0, or a DynamicView.
template <class Dst, class Src>
detail::IfOnlyDeepCopy<Dst&&, const Src&> convert_copy(Dst&& dst, const Src& src) {
  detail::hand_over(std::forward<Dst>(dst), src);
}

template <class ExecutionSpace, class Dst, class Src, detail::IfSpace<ExecutionSpace> = 0>
detail::IfOnlyDeepCopy<Dst&&, const Src&, ExecutionSpace> convert_copy(const ExecutionSpace& space,
                                                                       Dst&& dst, const Src& src) {
  detail::hand_over(space, std::forward<Dst>(dst), src);
}

/// Makes `dst` the same as `src` with its axes reversed.
template <class Dst, class Src>
detail::IfHandles<Dst, Src> transpose_copy(const Dst& dst, const Src& src,
                                           const Options& options = {}) {
  detail::copy_once("layout::transpose_copy", detail::CopySpace<Dst, Src>(),
                    detail::Ordering::fenced, dst, src, options, detail::in_reverse);
}

template <class ExecutionSpace, class Dst, class Src, detail::IfSpace<ExecutionSpace> = 0>
detail::IfHandles<Dst, Src> transpose_copy(const ExecutionSpace& space, const Dst& dst,
                                           const Src& src, const Options& options = {}) {
  detail::copy_once("layout::transpose_copy", space, detail::Ordering::queued, dst, src, options,
                    detail::in_reverse);
}

/// Makes axis k of `dst` from axis axes[k] of `src`. Negative axes count from the end.
template <class Dst, class Src>
detail::IfHandles<Dst, Src> permute_copy(const Dst& dst, const Src& src,
                                         const detail::AxesOf<Src>& axes,
                                         const Options& options = {}) {
  detail::copy_once("layout::permute_copy", detail::CopySpace<Dst, Src>(), detail::Ordering::fenced,
                    dst, src, options, detail::AsListed{axes});
}

template <class ExecutionSpace, class Dst, class Src, detail::IfSpace<ExecutionSpace> = 0>
detail::IfHandles<Dst, Src> permute_copy(const ExecutionSpace& space, const Dst& dst,
                                         const Src& src, const detail::AxesOf<Src>& axes,
                                         const Options& options = {}) {
  detail::copy_once("layout::permute_copy", space, detail::Ordering::queued, dst, src, options,
                    detail::AsListed{axes});
}

/// convert_copy, where each element becomes `op(from)`, or `op(old, from)` with what `dst` held.
/// `op` is called once an element, in any order and from any thread, on the device if either View
/// is there. It must not throw. `dst` may be `src` itself.
template <class Dst, class Src, class Op>
detail::IfHandles<Dst, Src> transform_copy(const Dst& dst, const Src& src, const Op& op,
                                           const Options& options = {}) {
  detail::transform_once(detail::CopySpace<Dst, Src>(), detail::Ordering::fenced, dst, src, options,
                         detail::in_order, op);
}

template <class ExecutionSpace, class Dst, class Src, class Op, detail::IfSpace<ExecutionSpace> = 0>
detail::IfHandles<Dst, Src> transform_copy(const ExecutionSpace& space, const Dst& dst,
                                           const Src& src, const Op& op,
                                           const Options& options = {}) {
  detail::transform_once(space, detail::Ordering::queued, dst, src, options, detail::in_order, op);
}

/// The same for permute_copy.
template <class Dst, class Src, class Op>
detail::IfHandles<Dst, Src> transform_copy(const Dst& dst, const Src& src,
                                           const detail::AxesOf<Src>& axes, const Op& op,
                                           const Options& options = {}) {
  detail::transform_once(detail::CopySpace<Dst, Src>(), detail::Ordering::fenced, dst, src, options,
                         detail::AsListed{axes}, op);
}

template <class ExecutionSpace, class Dst, class Src, class Op, detail::IfSpace<ExecutionSpace> = 0>
detail::IfHandles<Dst, Src> transform_copy(const ExecutionSpace& space, const Dst& dst,
                                           const Src& src, const detail::AxesOf<Src>& axes,
                                           const Op& op, const Options& options = {}) {
  detail::transform_once(space, detail::Ordering::queued, dst, src, options, detail::AsListed{axes},
                         op);
}

LAYOUT_DETAIL_NEAR_MISS(transform_copy, transform);
LAYOUT_DETAIL_NEAR_MISS(convert_copy, copy);
LAYOUT_DETAIL_NEAR_MISS(transpose_copy, copy);
LAYOUT_DETAIL_NEAR_MISS(permute_copy, copy);

}  // namespace layout
