#pragma once
// convert_copy takes a case itself only where its result is known to be that of deep_copy, and its
// speed no worse. That is a copy between two plain handles, unless it is one block of bytes. Every
// other call goes to deep_copy, and so do kinds of View that this library does not know.

#include <layout/detail/view_copy.hpp>
#include <layout/error.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

namespace layout::detail {

inline constexpr const char* convert_call = "layout::convert_copy";

/// Lookup by the arguments also finds the deep_copy of a library that has storage of its own.
template <class Void, class... Arguments>
inline constexpr bool has_deep_copy = false;
template <class... Arguments>
inline constexpr bool
    has_deep_copy<decltype(void(deep_copy(std::declval<Arguments>()...))), Arguments...> = true;

template <class... Arguments>
void hand_over(Arguments&&... arguments) {
  const ToolsRegion region(convert_call);
  try {
    deep_copy(std::forward<Arguments>(arguments)...);
  } catch (const std::runtime_error& error) {
    throw Error(std::string(convert_call) + ": " + error.what());
  }
}

/// The element of any of Kokkos's kinds of View, as deep_copy takes it for a fill.
template <class V>
using FillValue = typename std::remove_reference_t<V>::traits::const_value_type;

/// Whether `Src` is a value with which to fill `Dst`. The elements of a View may be Views.
template <class Dst, class Src, class = void>
inline constexpr bool is_fill = false;
template <class Dst, class Src>
inline constexpr bool is_fill<Dst, Src, std::void_t<FillValue<Dst>>> =
    std::is_convertible_v<Src, FillValue<Dst>&>&& has_deep_copy<void, Dst, FillValue<Dst>&>;

/// Whether the arguments are two of the handles of handle.hpp, of which the second is copied.
template <class Dst, class Src, class = void>
inline constexpr bool are_handles = false;
template <class Dst, class Src>
inline constexpr bool are_handles<Dst, Src, IfHandles<Dst, Src>> =
    !std::is_same_v<ElementOf<Dst>, Bare<Src>>;

/// Whether deep_copy takes these arguments, after an instance if one is given, as neither of those.
template <class Dst, class Src, class... Space>
using IfOnlyDeepCopy = std::enable_if_t<!are_handles<Dst, Src> && !is_fill<Dst, Src> &&
                                        has_deep_copy<void, const Space&..., Dst, Src>>;

/// Whether the elements of a handle lie where its strides say.
template <class V>
inline constexpr bool is_plain =
    Handle<V>::has_data_type && !has_own_storage<typename Handle<V>::Traits> &&
    (std::is_same_v<LayoutOf<V>, Kokkos::LayoutLeft> ||
     std::is_same_v<LayoutOf<V>, Kokkos::LayoutRight> ||
     std::is_same_v<LayoutOf<V>, Kokkos::LayoutStride>);

/// Whether deep_copy would copy two such Views as one block, if they are packed, and rightly so.
template <class Dst, class Src>
constexpr bool may_be_one_block() {
  using Element = ElementOf<Src>;
  using Host = Kokkos::DefaultHostExecutionSpace;
  const bool alike = std::is_same_v<typename Handle<Dst>::Value, Element> &&
                     Handle<Dst>::rank == Handle<Src>::rank &&
                     (std::is_same_v<LayoutOf<Dst>, LayoutOf<Src>> || Handle<Dst>::rank == 1);
  const bool crosses_bus =
      !(reaches<CopySpace<Dst, Src>, Dst> && reaches<CopySpace<Dst, Src>, Src>);
  const bool reachable = (reaches<SpaceOf<Dst>, Dst> ||
                          reaches<Host, Dst>)&&(reaches<SpaceOf<Src>, Src> || reaches<Host, Src>);
  // deep_copy compiles its loops in any case, and that of Kokkos 5.1.1 not for atomic Views.
  const bool compiles = std::is_copy_assignable_v<Element> &&
                        std::is_copy_constructible_v<Element> &&
                        !Handle<Dst>::Traits::memory_traits::is_atomic &&
                        !Handle<Src>::Traits::memory_traits::is_atomic;
  return alike && reachable && compiles && (crosses_bus || copyable_as_bytes<Element>);
}

/// Whether two Views are packed alike, have elements and lie apart. Then no check can fail.
template <class Dst, class Src>
bool is_one_block(const Dst& dst, const Src& src) {
  const int rank = Handle<Dst>::rank_of(dst);
  if (rank != Handle<Src>::rank_of(src)) return false;
  std::size_t count = 1;
  if constexpr (Handle<Dst>::rank != 0) {
    std::size_t to[max_rank + 1];  // Kokkos appends the span.
    std::size_t from[max_rank + 1];
    dst.stride(to);
    src.stride(from);
    const bool left = rank > 0 && to[0] < to[rank - 1];
    for (int nth = 0; nth < rank; ++nth) {
      const int k = left ? nth : rank - 1 - nth;
      const std::size_t extent = dst.extent(k);
      if (extent != src.extent(k) || to[k] != from[k] || (extent != 1 && to[k] != count) ||
          __builtin_mul_overflow(count, extent, &count)) {
        return false;
      }
    }
  }
  const auto first = reinterpret_cast<std::uintptr_t>(dst.data());
  const auto second = reinterpret_cast<std::uintptr_t>(src.data());
  const std::size_t apart = first < second ? second - first : first - second;
  return first != 0 && second != 0 && count != 0 && count <= apart / sizeof(ElementOf<Src>) &&
         dst.span_is_contiguous() && src.span_is_contiguous();
}

template <class Dst, class Src>
bool same_origins([[maybe_unused]] const Dst& dst, [[maybe_unused]] const Src& src) {
  if constexpr (both_have_origins<Dst, Src>) {
    return operand_of(convert_call, dst).shape.origins ==
           operand_of(convert_call, src).shape.origins;
  }
  return true;
}

/// Hands one block to deep_copy, unless the caller is where that would hang.
template <class ExecutionSpace, class Dst, class Src>
bool hand_over_block([[maybe_unused]] const ExecutionSpace& space,
                     [[maybe_unused]] Ordering ordering, [[maybe_unused]] const Dst& dst,
                     [[maybe_unused]] const Src& src) {
  if constexpr (may_be_one_block<Dst, Src>()) {
    if (!is_one_block(dst, src) || !may_fence_all() ||
        !may_use<Kokkos::DefaultHostExecutionSpace>()) {
      return false;
    }
    if (ordering == Ordering::fenced) {
      hand_over(dst, src);
      return true;
    }
    if constexpr (has_deep_copy<void, const ExecutionSpace&, const Dst&, const Src&>) {
      hand_over(space, dst, src);
      return true;
    }
  }
  return false;
}

/// For two plain handles.
template <class ExecutionSpace, class Dst, class Src>
void convert_plain(const ExecutionSpace& space, Ordering ordering, const Dst& dst, const Src& src,
                   const Options& options) {
  using Own = CopySpace<Dst, Src>;
  if constexpr (Handle<Dst>::is_dual && Handle<Src>::is_dual) {
    // As in deep_copy, the source's current side goes to the same side of the destination. If that
    // has data pending on its other side, that side is written instead, so that nothing is lost.
    const bool from_host = src.need_sync_device();
    const auto copy_into = [&](const auto& side) {
      if (from_host) return convert_plain(space, ordering, side, src.view_host(), options);
      convert_plain(space, ordering, side, src.view_device(), options);
    };
    if (dst.need_sync_device() || (from_host && !dst.need_sync_host())) {
      copy_into(dst.view_host());
      Dst(dst).modify_host();
    } else {
      copy_into(dst.view_device());
      Dst(dst).modify_device();
    }
  } else {
    if constexpr (!Handle<Dst>::is_dual && !Handle<Src>::is_dual) {
      if (same_origins(dst, src) &&
          hand_over_block(space, ordering, Handle<Dst>::storage(dst), Handle<Src>::storage(src))) {
        return;
      }
    }
    if constexpr (reaches<ExecutionSpace, Dst> || reaches<ExecutionSpace, Src> ||
                  std::is_same_v<ExecutionSpace, Own>) {
      copy_once(convert_call, space, ordering, dst, src, options, in_order);
    } else {
      // deep_copy takes an instance that reaches neither View, and keeps to its order.
      detail::fence(space);
      copy_once(convert_call, Own(), ordering, dst, src, options, in_order);
      detail::fence(Own());
    }
  }
}

/// For any two handles, with the instance if one was given.
template <class Dst, class Src, class... Space>
void convert_handles(const Dst& dst, const Src& src, const Options& options,
                     const Space&... space) {
  if constexpr (!(is_plain<Dst> &&
                  is_plain<Src>)&&has_deep_copy<void, const Space&..., Dst&, const Src&>) {
    Dst other_object = dst;  // From Kokkos 5.2, deep_copy refuses to be given one object twice.
    hand_over(space..., other_object, src);
  } else if constexpr (sizeof...(Space) == 0) {
    convert_plain(CopySpace<Dst, Src>(), Ordering::fenced, dst, src, options);
  } else {
    convert_plain(space..., Ordering::queued, dst, src, options);
  }
}

}  // namespace layout::detail
