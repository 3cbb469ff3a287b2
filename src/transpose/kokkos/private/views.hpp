#pragma once
// What a View knows of its storage and of its allocation.

#include <layout/transpose/kokkos/private/versions.hpp>

#include <type_traits>

namespace layout::detail {

// has_own_storage<Traits> tells whether an element is anything but `data()[offset]`. Libraries such
// as Sacado give Views storage of their own, and so do old versions of Kokkos for Kokkos::Array.
#if defined(LAYOUT_DETAIL_LEGACY_VIEW)
template <class Traits>
inline constexpr bool has_own_storage = !std::is_void_v<typename Traits::specialize>;
#elif defined(LAYOUT_DETAIL_TRIED_KOKKOS)
template <class Traits>
inline constexpr bool has_own_storage = Traits::impl_is_customized;
#else
/// A type that no library can have given storage of its own.
struct PlainElement {};

/// `Type`, with `Value` wherever its template arguments have PlainElement.
template <class Type, class Value>
struct WithElement {
  using type = Type;
};
template <class Value>
struct WithElement<PlainElement, Value> {
  using type = Value;
};
template <template <class...> class Template, class... Arguments, class Value>
struct WithElement<Template<Arguments...>, Value> {
  using type = Template<typename WithElement<Arguments, Value>::type...>;
};

template <class Value, class Traits>
using AccessorOf =
    typename Kokkos::View<Value*, typename Traits::array_layout, typename Traits::device_type,
                          typename Traits::memory_traits>::accessor_type;

/// Such a View reaches its elements through another accessor than a plain one does.
template <class Traits, class Value = typename Traits::non_const_value_type>
inline constexpr bool has_own_storage =
    !std::is_same_v<AccessorOf<Value, Traits>,
                    typename WithElement<AccessorOf<PlainElement, Traits>, Value>::type>;
#endif

/// A View of `data`, arranged by `layout`, that shares the reference count and label of `owner`.
template <class Result, class Owner>
Result share_allocation(const Owner& owner, typename Result::pointer_type data,
                        const typename Result::array_layout& layout) {
#ifdef LAYOUT_DETAIL_LEGACY_VIEW
  return Result(owner.impl_track(), Result(data, layout).impl_map());
#else
  // Only mdspan's constructor, from a handle and a mapping, is sure to keep ownership.
  const Result unmanaged(Kokkos::view_wrap(data), layout);
  return Result(typename Result::data_handle_type(owner.data_handle()), unmanaged.mapping());
#endif
}

}  // namespace layout::detail
