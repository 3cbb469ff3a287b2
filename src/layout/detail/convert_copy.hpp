#pragma once
// The two ways in which convert_copy does without a plan, so that it can stand in for any
// deep_copy.

#include <layout/detail/view_copy.hpp>
#include <layout/error.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace layout::detail {

/// Only Kokkos knows where the elements of such a View lie.
template <class V>
inline constexpr bool is_opaque = has_own_storage<typename Handle<V>::Traits> ||
                                  !(std::is_same_v<LayoutOf<V>, Kokkos::LayoutLeft> ||
                                    std::is_same_v<LayoutOf<V>, Kokkos::LayoutRight> ||
                                    std::is_same_v<LayoutOf<V>, Kokkos::LayoutStride>);

/// Lookup by the arguments also finds the deep_copy of a library that has storage of its own.
template <class Void, class... Arguments>
inline constexpr bool has_deep_copy = false;
template <class... Arguments>
inline constexpr bool
    has_deep_copy<decltype(deep_copy(std::declval<const Arguments&>()...)), Arguments...> = true;

template <class ExecutionSpace, class Dst, class Src>
inline constexpr bool may_be_one_block =
    runs_on_host<ExecutionSpace>&& reaches<ExecutionSpace, Dst>&& reaches<ExecutionSpace, Src>&&
            Kokkos::is_view<Dst>::value&& Kokkos::is_view<Src>::value&& Handle<Dst>::rank ==
        Handle<Src>::rank&& Handle<Dst>::rank > 0 &&
    std::is_same_v<typename Handle<Dst>::Value, ElementOf<Src>>&&
        movable_as_bytes_v<ElementOf<Src>>;

/// The size of two Views that are packed alike and lie apart, or else 0. A small copy of that kind
/// takes less time than any plan.
template <class Dst, class Src>
std::size_t block_bytes(const Dst& dst, const Src& src) {
  constexpr int rank = Handle<Dst>::rank;
  constexpr std::size_t most = INT32_MAX;  // So that no product overflows.
  std::size_t to[max_rank + 1];            // Kokkos appends the span.
  std::size_t from[max_rank + 1];
  dst.stride(to);
  src.stride(from);
  const bool left = to[0] < to[rank - 1];
  std::size_t count = 1;
  for (int nth = 0; nth < rank; ++nth) {
    const int k = left ? nth : rank - 1 - nth;
    const std::size_t extent = dst.extent(k);
    if (extent != src.extent(k) || (extent != 1 && (to[k] != count || from[k] != count))) return 0;
    count *= extent;
    if ((count | extent) > most) return 0;
  }
  const std::size_t bytes = count * sizeof(ElementOf<Src>);
  const auto first = reinterpret_cast<std::uintptr_t>(dst.data());
  const auto second = reinterpret_cast<std::uintptr_t>(src.data());
  const bool apart = first + bytes <= second || second + bytes <= first;
  return apart && first != 0 && second != 0 ? bytes : 0;
}

template <class ExecutionSpace, class Dst, class Src>
void convert_once(const ExecutionSpace& space, Ordering ordering, const Dst& dst, const Src& src,
                  const Options& options) {
  constexpr const char* call = "layout::convert_copy";
  if constexpr ((is_opaque<Dst> || is_opaque<Src>)&&has_deep_copy<void, Dst, Src>) {
    const ToolsRegion region(call);
    try {
      if constexpr (has_deep_copy<void, ExecutionSpace, Dst, Src>) {
        if (ordering == Ordering::queued) return deep_copy(space, dst, src);
      }
      deep_copy(dst, src);
    } catch (const std::runtime_error& error) {
      throw Error(std::string(call) + ": " + error.what());
    }
  } else {
    if constexpr (may_be_one_block<ExecutionSpace, Dst, Src>) {
      const std::size_t bytes = block_bytes(dst, src);
      if (bytes > 0 && !Kokkos::Profiling::profileLibraryLoaded() && !logs(LogLevel::debug)) {
        ordering == Ordering::fenced ? fence_all() : detail::fence(space);
        if (bytes < host::least_shared_block) {
          std::memcpy(static_cast<void*>(dst.data()), data_of(src), bytes);
        } else {
          host::copy_block(workers_of(space), usable_threads(space), data_of(dst), data_of(src),
                           static_cast<Index>(bytes));
        }
        return;
      }
    }
    copy_once(call, space, ordering, dst, src, options, in_order);
  }
}

}  // namespace layout::detail
