#pragma once
// What the public calls share: check, plan, run, rebind.

#include <layout/detail/axes.hpp>
#include <layout/detail/dual_view.hpp>
#include <layout/detail/handle.hpp>
#include <layout/detail/inplace_job.hpp>
#include <layout/detail/other_handles.hpp>
#include <layout/detail/region.hpp>
#include <layout/detail/request.hpp>
#include <layout/elements.hpp>
#include <layout/options.hpp>

#include <Kokkos_Core.hpp>

#include <cstdint>
#include <optional>
#include <type_traits>

namespace layout::detail {

/// Whether the handle is sure to hold the result afterwards, so that the caller may ignore it.
template <class V, class Result>
inline constexpr bool rebinds =
    std::is_lvalue_reference_v<V> && !std::is_const_v<std::remove_reference_t<V>> &&
    std::is_same_v<Bare<V>, Result>;

template <class V, class Result>
using IfRebound = std::enable_if_t<rebinds<V, Result>, Result>;
template <class V, class Result>
using IfNotRebound = std::enable_if_t<!rebinds<V, Result>, Result>;
template <class ExecutionSpace>
using IfSpace = std::enable_if_t<Kokkos::is_execution_space<ExecutionSpace>::value, int>;

template <class Value>
constexpr void check_movable_as_bytes() {
  static_assert(movable_as_bytes_v<Value>,
                "layout: elements are moved as bytes, so their type must not own resources or "
                "define its own copying. If its bytes may be moved all the same, specialise "
                "layout::movable_as_bytes for it.");
}

template <class V>
constexpr void check_element_type() {
  static_assert(!std::is_const_v<typename Handle<V>::Value>,
                "layout: a View of const elements cannot be rearranged in place.");
  check_movable_as_bytes<typename Handle<V>::Value>();
}

template <class ExecutionSpace, class V>
void check_reach([[maybe_unused]] const Operand& operand) {
  using MemorySpace = typename Handle<V>::Traits::memory_space;
  if constexpr (!Kokkos::SpaceAccessibility<ExecutionSpace, MemorySpace>::accessible) {
    fail_unreachable(operand, ExecutionSpace::name(), MemorySpace::name());
  }
}

/// The sides of a DualView that a job is planned for.
enum class Sides { current, both };

/// The jobs that move a handle's elements. Of a DualView it moves each side that holds current
/// data, which leaves its flags true.
template <class ExecutionSpace, class V>
class HandleJob {
 public:
  HandleJob(const ExecutionSpace& space, const Operand& operand, const Request& request,
            Options options, const V& handle, Sides sides = Sides::current) {
    check_element_type<V>();
    check_reach<ExecutionSpace, V>(operand);
    check_data(operand, request.moves(), data_of(handle));
    if (sides == Sides::both || device_is_current(handle)) {
      on_device_.emplace(space, operand, request, options);
      if (options.workspace_limit != SIZE_MAX) {
        options.workspace_limit -= on_device_->workspace_bytes();
      }
    }
    if constexpr (Handle<V>::is_dual) {
      if (has_two_sides(handle) && (sides == Sides::both || !handle.need_sync_host())) {
        on_host_.emplace(Host(), operand, request, options);
      }
    }
  }

  void run(const ExecutionSpace& space, Ordering ordering, const Operand& operand,
           const V& handle) {
    fence_if(ordering);
    // A copy to or from the host side may still be queued.
    if (host_is_current(handle)) detail::fence(space);
    if (device_is_current(handle)) on_device_->run(space, operand, data_of(handle));
    if constexpr (Handle<V>::is_dual) {
      if (host_is_current(handle)) on_host_->run(Host(), operand, data_of(handle.view_host()));
    }
    fence_if(ordering);
  }

 private:
  using Host = Kokkos::DefaultHostExecutionSpace;

  static bool device_is_current([[maybe_unused]] const V& handle) {
    if constexpr (Handle<V>::is_dual) return !has_two_sides(handle) || !handle.need_sync_device();
    return true;
  }

  static bool host_is_current([[maybe_unused]] const V& handle) {
    if constexpr (Handle<V>::is_dual) return has_two_sides(handle) && !handle.need_sync_host();
    return false;
  }

  std::optional<InplaceJob<ExecutionSpace>> on_device_;  ///< Or of a handle with only one side.
  std::optional<InplaceJob<Host>> on_host_;
};

template <class Result, class V>
Result result_of(const Operand& operand, const V& handle, const Request& request) {
  return rebuilt<Result>(operand, handle, request.to,
                         "has gaps that the result's type cannot describe. Assign it to a View "
                         "with run-time extents first, or set Options::overwrite_gaps if they are "
                         "only padding.");
}

/// What a handle of type V becomes: the result if it can hold it, and empty if not.
template <class V, class Result>
V successor_of(const Operand& operand, const V& handle, const Result& result,
               const Request& request) {
  if constexpr (std::is_same_v<V, Result>) {
    return result;
  } else if constexpr (std::is_same_v<LayoutOf<V>, LayoutOf<Result>>) {
    return Handle<V>::can_hold(request.to) ? result_of<V>(operand, handle, request) : V();
  } else {
    return V();
  }
}

/// Calls `run(result)` between building the new handles, which may throw, and replacing the old
/// one.
template <class Result, class V, class Run>
Result rebind_around(const Operand& operand, V& handle, const Request& request, Run run) {
  Result result = result_of<Result>(operand, handle, request);
  if constexpr (std::is_const_v<V>) {
    run(result);
  } else {
    V successor = successor_of(operand, handle, result, request);
    run(result);
    handle = std::move(successor);
  }
  return result;
}

/// The same for a call that does not undo itself, and so leaves other handles stale.
template <class Result, class V, class Run>
Result rebind_for_good(const Operand& operand, V& handle, const Request& request,
                       const Options& options, Run run) {
  const int others = Handle<Bare<V>>::other_handles(handle);
  check_sole_handle(operand, others, options);
  return rebind_around<Result>(operand, handle, request, [&](const Result& result) {
    run(result);
    if (request.moves()) warn_of_stale_handles(operand, others);
  });
}

/// One in-place call. `check(operand)` gives its request.
template <class Result, class ExecutionSpace, class V, class Check>
Result rearrange(const char* call, const ExecutionSpace& space, Ordering ordering, V& argument,
                 const Options& options, const Check& check) {
  const ToolsRegion region(call);
  auto& handle = handle_of(argument);
  const Operand operand = operand_of(call, handle);
  const Request request = check(operand);
  return rebind_for_good<Result>(operand, handle, request, options, [&](const Result& /*result*/) {
    HandleJob(space, operand, request, options, handle).run(space, ordering, operand, handle);
  });
}

/// The same where `axes_of(operand)` gives the result's axes, and its type the order.
template <class Result, class ExecutionSpace, class V, class AxesOfOperand>
Result reorder(const char* call, const ExecutionSpace& space, Ordering ordering, V& handle,
               const Options& options, const AxesOfOperand& axes_of) {
  return rearrange<Result>(call, space, ordering, handle, options, [&](const Operand& operand) {
    return checked_request(operand, axes_of(operand), order_of<LayoutOf<Result>>(), options);
  });
}

template <class ExecutionSpace, class V>
Transposed<V> transpose(const ExecutionSpace& space, Ordering ordering, V& handle,
                        const Options& options) {
  return reorder<Transposed<V>>("layout::transpose_inplace", space, ordering, handle, options,
                                in_reverse);
}

template <class ExecutionSpace, class V>
Permuted<V> permute(const ExecutionSpace& space, Ordering ordering, V& handle, const AxisList& list,
                    const Options& options) {
  return reorder<Permuted<V>>("layout::permute_inplace", space, ordering, handle, options,
                              AsListed{list});
}

template <class ExecutionSpace, class V>
Permuted<V> swap_axes(const ExecutionSpace& space, Ordering ordering, V& handle, int first,
                      int second, const Options& options) {
  return reorder<Permuted<V>>(
      "layout::swap_axes_inplace", space, ordering, handle, options,
      [&](const Operand& view) { return swapped_axes(view, first, second); });
}

template <class Layout>
constexpr Order target_order() {
  static_assert(order_of<Layout>() != Order::strided,
                "layout: a View converts to LayoutLeft or LayoutRight. For other strides, write "
                "convert_inplace(view, Kokkos::LayoutStride(extent, stride, ...)).");
  return order_of<Layout>();
}

template <class Layout, class ExecutionSpace, class V>
Converted<Layout, V> convert(const ExecutionSpace& space, Ordering ordering, V& handle,
                             const Options& options) {
  target_order<Layout>();
  return reorder<Converted<Layout, V>>("layout::convert_inplace", space, ordering, handle, options,
                                       in_order);
}

template <class V>
using Strided = Converted<Kokkos::LayoutStride, V>;

template <class ExecutionSpace, class V>
Strided<V> restride(const ExecutionSpace& space, Ordering ordering, V& handle,
                    const Kokkos::LayoutStride& strides, const Options& options) {
  const auto check = [&](const Operand& view) {
    Shape target{view.shape.rank, Order::strided, view.shape.element_bytes, {}, {}, {}};
    for (int k = 0; k < max_rank; ++k) {
      target.extents[k] = strides.dimension[k];
      target.strides[k] = strides.stride[k];
      // Versions of Kokkos mark an unused axis by 0, 1 or all ones.
      if (k >= target.rank && target.extents[k] > 1 && target.extents[k] != SIZE_MAX) {
        target.rank = k + 1;
      }
    }
    return checked_request(view, target, options);
  };
  return rearrange<Strided<V>>("layout::convert_inplace", space, ordering, handle, options, check);
}

}  // namespace layout::detail
