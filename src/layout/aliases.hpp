#pragma once
// Views that move nothing. They share the allocation, leave the handle passed in valid, accept
// const elements, and are made on the host.

#include <layout/detail/axes.hpp>
#include <layout/detail/handle.hpp>
#include <layout/detail/near_miss.hpp>
#include <layout/detail/relabel.hpp>
#include <layout/error.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <type_traits>

namespace layout {
namespace detail {

template <class Layout>
using OppositeLayout = std::conditional_t<
    order_of<Layout>() == Order::left, Kokkos::LayoutRight,
    std::conditional_t<order_of<Layout>() == Order::right, Kokkos::LayoutLeft, Layout>>;

template <class V>
using ReversedAlias = typename Handle<Bare<V>>::template Transposed<OppositeLayout<LayoutOf<V>>>;

template <class V, int Rank>
using Reshaped = typename Handle<Bare<V>>::template Reshaped<Rank>;

}  // namespace detail

/// The same elements with the indices in reverse order: transposed(a)(j, i) is a(i, j).
/// LayoutLeft becomes LayoutRight and the other way round; LayoutStride stays.
template <class V>
[[nodiscard]] detail::ReversedAlias<V> transposed(const V& view) {
  const auto& handle = detail::handle_of(view);
  const detail::Operand operand = detail::operand_of("layout::transposed", handle);
  return detail::rebuilt<detail::ReversedAlias<V>>(
      operand, handle, detail::with_reversed_indices(operand.shape),
      "has gaps that the opposite layout cannot describe. Assign it to a LayoutStride View first.");
}

/// A contiguous View under other extents, with its elements in the same storage order.
/// One extent may be -1, which stands for what the others leave.
template <class V, class... Extents>
[[nodiscard]] detail::Reshaped<V, sizeof...(Extents)> reshape(const V& view, Extents... extents) {
  static_assert((std::is_integral_v<Extents> && ...), "layout: extents are integers.");
  static_assert(sizeof...(Extents) <= detail::max_rank, "layout: a View has at most 8 axes.");
  static_assert(detail::order_of<detail::LayoutOf<V>>() != detail::Order::strided,
                "layout: a LayoutStride View must be converted to LayoutLeft or LayoutRight "
                "before it is reshaped.");
  using Result = detail::Reshaped<V, sizeof...(Extents)>;
  const auto& handle = detail::handle_of(view);
  const detail::Operand operand = detail::operand_of("layout::reshape", handle);
  return detail::Handle<detail::Bare<V>>::template rebuild<Result>(
      handle, detail::reshaped(operand, {detail::to_signed(extents)...}));
}

LAYOUT_DETAIL_NEAR_MISS(transposed, alias);
LAYOUT_DETAIL_NEAR_MISS(reshape, alias);

}  // namespace layout
