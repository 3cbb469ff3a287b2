#pragma once

#include <layout/detail/convert_copy.hpp>
#include <layout/detail/near_miss.hpp>
#include <layout/detail/planned_view.hpp>
#include <layout/detail/rearrange.hpp>
#include <layout/error.hpp>
#include <layout/options.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <climits>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace layout {

/// A dense row-major array of any rank, without its memory.
struct RawShape {
  std::vector<std::size_t> extents;
  std::size_t element_bytes;
};

/// A permutation planned once, with its workspace. Running it allocates nothing.
/// A plan can be moved, and serves one call at a time.
template <class ExecutionSpace = Kokkos::DefaultExecutionSpace>
class Plan {
 public:
  /// For raw memory that `space` can reach, or for LayoutRight Views. Runs are queued on `space`.
  Plan(const ExecutionSpace& space, const RawShape& shape, const std::vector<int>& axes,
       const Options& options = {})
      : Plan(space, shape, raw_operand("layout::Plan", shape.extents), axes, options) {}

  /// The same with the axes in any array or range.
  template <class List, detail::IfList<const List> = 0>
  Plan(const ExecutionSpace& space, const RawShape& shape, const List& axes,
       const Options& options = {})
      : Plan(space, shape, as_vector(axes), options) {}

  /// Used by make_plan.
  Plan(const ExecutionSpace& space, detail::Ordering ordering, const detail::Operand& operand,
       const detail::Request& request, const Options& options)
      : space_(space),
        ordering_(ordering),
        planned_(request, options),
        job_(space, operand, request, options) {}

  /// Permutes the array that starts at `data`, which need not be aligned.
  void run(void* data) {
    const detail::ToolsRegion region(call);
    const detail::Operand operand = raw_operand(call, planned_.extents());
    detail::check_data(operand, job_.moves(), data);
    detail::fence_if(ordering_);
    job_.run(space_, operand, data);
    detail::fence_if(ordering_);
  }

  /// Permutes a View of the planned shape, and treats its handle as permute_inplace does.
  template <class V>
  detail::IfRebound<V, detail::Permuted<V>> run(V&& view) {
    return run_on(detail::handle_of(view));
  }

  template <class V>
  [[nodiscard]] detail::IfNotRebound<V, detail::Permuted<V>> run(V&& view) {
    return run_on(detail::handle_of(view));
  }

  std::size_t workspace_bytes() const { return job_.workspace_bytes(); }

  /// The passes, for people to read. The wording may change.
  std::string describe() const { return job_.describe(); }

 private:
  static constexpr const char* call = "layout::Plan::run";

  Plan(const ExecutionSpace& space, const RawShape& shape, const detail::Operand& operand,
       const std::vector<int>& axes, const Options& options)
      : space_(space),
        ordering_(detail::Ordering::queued),
        planned_(operand, shape.element_bytes, axes, options),
        job_(space, operand, detail::checked_permutation(operand, shape.element_bytes, axes),
             options) {}

  template <class List>
  static std::vector<int> as_vector(const List& list) {
    std::vector<int> axes;
    detail::for_each_axis(list, [&](std::int64_t axis) {
      axes.push_back(static_cast<int>(std::clamp<std::int64_t>(axis, INT_MIN, INT_MAX)));
    });
    return axes;
  }

  static detail::Operand raw_operand(const char* name, const std::vector<std::size_t>& extents) {
    return {name, {}, nullptr, nullptr, &extents};
  }

  template <class V>
  detail::Permuted<V> run_on(V& handle) {
    const detail::ToolsRegion region(call);
    const detail::Operand operand = detail::operand_of(call, handle);
    detail::check_element_type<detail::Bare<V>>();
    detail::check_reach<ExecutionSpace, detail::Bare<V>>(operand);
    const detail::Request request = planned_.match(operand);
    void* const data = detail::data_of(handle);
    detail::check_data(operand, request.moves(), data);
    return detail::rebind_for_good<detail::Permuted<V>>(
        operand, handle, request, planned_.options(), [&](const detail::Permuted<V>& result) {
          detail::fence_if(ordering_);
          detail::before_reading(space_, operand, handle);
          job_.run(space_, operand, data);
          detail::after_writing(space_, result);
          detail::fence_if(ordering_);
        });
  }

  ExecutionSpace space_;
  detail::Ordering ordering_;
  detail::PlannedView planned_;
  detail::InplaceJob<ExecutionSpace> job_;
};

namespace detail {

template <class ExecutionSpace, class V>
Plan<ExecutionSpace> plan_for(const ExecutionSpace& space, Ordering ordering, const V& handle,
                              const AxisList& list, const Options& options) {
  const Operand operand = operand_of("layout::make_plan", handle);
  check_element_type<V>();
  check_reach<ExecutionSpace, V>(operand);
  const AxisOrder axes = checked_axes(operand, list);
  const Request request = checked_request(operand, axes, operand.shape.order, options);
  return Plan<ExecutionSpace>(space, ordering, operand, request, options);
}

}  // namespace detail

/// Plans permute_inplace for Views with the extents, strides and element size of `view`, whose
/// elements are not touched. Each run fences before and after.
template <class V>
[[nodiscard]] Plan<detail::SpaceOf<V>> make_plan(const V& view, const detail::AxesOf<V>& axes,
                                                 const Options& options = {}) {
  return detail::plan_for(detail::SpaceOf<V>(), detail::Ordering::fenced, detail::handle_of(view),
                          axes, options);
}

/// The same, with runs queued on `space`.
template <class ExecutionSpace, class V, detail::IfSpace<ExecutionSpace> = 0>
[[nodiscard]] Plan<ExecutionSpace> make_plan(const ExecutionSpace& space, const V& view,
                                             const detail::AxesOf<V>& axes,
                                             const Options& options = {}) {
  return detail::plan_for(space, detail::Ordering::queued, detail::handle_of(view), axes, options);
}

LAYOUT_DETAIL_NEAR_MISS(make_plan, plan);

}  // namespace layout
