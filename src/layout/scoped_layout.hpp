#pragma once

#include <layout/detail/near_miss.hpp>
#include <layout/detail/rearrange.hpp>
#include <layout/error.hpp>
#include <layout/options.hpp>

#include <cstddef>
#include <exception>
#include <optional>
#include <type_traits>

namespace layout {

/// Holds a View in another layout for one scope, and converts it back when the scope ends, by an
/// exception too. Afterwards every older copy of the handle is valid again.
/// Made by scoped_convert. It holds no workspace in between.
template <class Layout, class View, class ExecutionSpace = detail::SpaceOf<View>>
class ScopedLayout {
 public:
  using view_type = detail::Converted<Layout, View>;

  /// Used by scoped_convert. V is View or const View.
  template <class V>
  ScopedLayout(const ExecutionSpace& space, detail::Ordering ordering, V& handle,
               const Options& options)
      : space_(space), ordering_(ordering), options_(options) {
    const detail::ToolsRegion region(call);
    const detail::Operand operand = detail::operand_of(call, handle);
    detail::check_sole_handle(operand, detail::Handle<View>::other_handles(handle), options);
    original_ = handle;
    const detail::Request request = detail::checked_request(
        operand, detail::same_axes(operand.shape.rank), detail::target_order<Layout>(), options);
    way_back_ = detail::reversed(request);
    view_ =
        detail::rebind_around<view_type>(operand, handle, request, [&](const view_type& result) {
          detail::HandleJob there(space_, operand, request, options_, original_);
          last_resort_.emplace(space_, operand, way_back_, Options{Algorithm::automatic, 0}, result,
                               detail::Sides::both);
          there.run(space_, ordering_, operand, original_);
        });
    if constexpr (!std::is_const_v<V>) handle_ = &handle;
  }

  ~ScopedLayout() {
    const detail::ToolsRegion region(call);
    const detail::Operand operand = detail::operand_of(call, view_);
    std::optional<Job> job;
    for (const Options& options : {options_, {Algorithm::automatic, options_.workspace_limit}}) {
      try {
        job.emplace(space_, operand, way_back_, options, view_);
        break;
      } catch (const std::exception&) {
        // Memory is short. Nothing has moved, so a more frugal way can still be tried.
      }
    }
    try {
      (job ? job : last_resort_)->run(space_, ordering_, operand, view_);
    } catch (const std::exception& error) {
      Kokkos::abort(error.what());  // A device failed in mid-move, and the caller cannot be told.
    }
    if (handle_ != nullptr) *handle_ = original_;
  }

  ScopedLayout(const ScopedLayout&) = delete;
  ScopedLayout& operator=(const ScopedLayout&) = delete;

  /// The converted View. Copies of it must not be used after the scope.
  const view_type& view() const& { return view_; }
  void view() const&& = delete;  ///< A temporary guard converts back at the end of the statement.

 private:
  static constexpr const char* call = "layout::scoped_convert";

  using Job = detail::HandleJob<ExecutionSpace, view_type>;

  ExecutionSpace space_;
  detail::Ordering ordering_;
  Options options_;
  View original_;
  view_type view_;
  View* handle_ = nullptr;
  detail::Request way_back_;
  /// Planned beforehand and without workspace, since by the end there may be no memory at all.
  std::optional<Job> last_resort_;
};

namespace detail {

/// A temporary is gone before the guard is, so it is treated as const and never rebound.
template <class V>
using Guarded = std::conditional_t<rebinds<V, Bare<V>>, Bare<V>&, const Bare<V>&>;

}  // namespace detail

/// convert_inplace until the end of the scope. A modifiable handle, which must outlive the guard,
/// is empty meanwhile unless it already has this layout. Both conversions fence before and after.
template <class Layout, class V>
[[nodiscard]] ScopedLayout<Layout, detail::Bare<V>, detail::SpaceOf<V>> scoped_convert(
    V&& view, const Options& options = {}) {
  return {detail::SpaceOf<V>(), detail::Ordering::fenced, static_cast<detail::Guarded<V>>(view),
          options};
}

/// The same, with both conversions queued on `space`.
template <class Layout, class ExecutionSpace, class V, detail::IfSpace<ExecutionSpace> = 0>
[[nodiscard]] ScopedLayout<Layout, detail::Bare<V>, ExecutionSpace> scoped_convert(
    const ExecutionSpace& space, V&& view, const Options& options = {}) {
  return {space, detail::Ordering::queued, static_cast<detail::Guarded<V>>(view), options};
}

LAYOUT_DETAIL_NEAR_MISS(scoped_convert, scoped);

}  // namespace layout
