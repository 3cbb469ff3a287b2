#pragma once
// Reads the shape of a View, DynRankView, OffsetView or DualView, and rebuilds one around another
// shape.

#include <layout/detail/axes_argument.hpp>
#include <layout/detail/data_type.hpp>
#include <layout/detail/handle_type.hpp>
#include <layout/detail/kokkos_versions.hpp>
#include <layout/detail/operand.hpp>
#include <layout/detail/shape.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace layout::detail {

template <class Layout>
constexpr Order order_of() {
  constexpr bool left = std::is_same_v<Layout, Kokkos::LayoutLeft>;
  constexpr bool right = std::is_same_v<Layout, Kokkos::LayoutRight>;
  static_assert(left || right || std::is_same_v<Layout, Kokkos::LayoutStride>,
                "layout: the View must be LayoutLeft, LayoutRight or LayoutStride.");
  return left ? Order::left : (right ? Order::right : Order::strided);
}

template <class Layout>
Layout layout_of(const Shape& shape) {
  Layout layout;
  for (int k = 0; k < shape.rank; ++k) {
    layout.dimension[k] = shape.extents[k];
    if constexpr (order_of<Layout>() == Order::strided) layout.stride[k] = shape.strides[k];
  }
  return layout;
}

/// The types that the calls return for Template<Data, Properties...>.
template <template <class...> class Template, class Data, class... Properties>
struct HandleTypes {
  using Traits = typename Template<Data, Properties...>::traits;
  using Layout = typename Traits::array_layout;
  using Value = typename Traits::value_type;

  static constexpr int static_rank = static_cast<int>(Traits::rank);
  static constexpr bool is_dual = false;
  static constexpr bool has_origins = false;
  static constexpr bool has_data_type = true;
  using Types = DataTypes<Data, Value, static_rank>;

  template <class NewData, class NewLayout = Layout>
  using With = std::conditional_t<
      std::is_same_v<NewLayout, Layout>, Template<NewData, Properties...>,
      Template<NewData, NewLayout, typename Traits::device_type, typename Traits::memory_traits>>;

  template <class NewLayout>
  using Converted = With<Data, NewLayout>;
  template <class NewLayout>
  using Transposed = With<typename Types::transposed, NewLayout>;
  using Permuted = With<typename Types::permuted>;

  template <class Self>
  static int other_handles(const Self& view) {
    return Traits::memory_traits::is_unmanaged ? 0 : view.use_count() - 1;
  }

  /// Whether this type can take on the extents of `shape`.
  static bool can_hold(const Shape& shape) {
    return static_extents_match<Data>(shape.extents.data() + shape.rank);
  }
};

/// Empty for every other type, which takes the public calls out of overload resolution.
template <class T, class = void>
struct Handle {};

template <class Data, class... Properties>
struct Handle<Kokkos::View<Data, Properties...>> : HandleTypes<Kokkos::View, Data, Properties...> {
  using Self = Kokkos::View<Data, Properties...>;
  static constexpr int rank = Handle::static_rank;
  /// Not so for a View that is declared with the arguments of an mdspan.
  static constexpr bool has_data_type = axes_in<Data>() >= rank;
  template <int Rank>
  using Reshaped =
      typename Handle::template With<typename Dynamic<typename Self::value_type, Rank>::type>;

  static const Self& storage(const Self& view) { return view; }
  static int rank_of(const Self& /*view*/) { return rank; }

  /// LayoutLeft and LayoutRight can keep the gaps that the View has, and a matrix can have any
  /// leading dimension. Other results of those layouts are packed, whatever `shape` says.
  template <class Result>
  static Result rebuild(const Self& view, const Shape& shape) {
    using To = typename Result::traits;
    using ToLayout = typename To::array_layout;
    constexpr int run_time_extents = static_cast<int>(To::rank_dynamic);
    if constexpr (order_of<ToLayout>() != Order::strided && static_cast<int>(To::rank) == rank) {
      if (has_gaps(shape)) {
        if constexpr (std::is_same_v<ToLayout, typename Handle::Layout> &&
                      (run_time_extents == rank ||
                       std::is_same_v<typename To::data_type, typename Self::data_type>)) {
          return Result(view);
        } else if constexpr (rank == 2 && run_time_extents > 0) {
          if (is_nested(shape)) return padded_matrix<Result>(view, shape);
        }
      }
    }
    return share_allocation<Result>(view, view.data(), layout_of<ToLayout>(shape));
  }

 private:
  /// Every version of Kokkos gives a matrix its leading dimension by cutting it from a larger one.
  template <class Result>
  static Result padded_matrix(const Self& view, const Shape& shape) {
    using ToLayout = typename Result::traits::array_layout;
    using Parent = typename Handle::template With<typename Handle::Types::dynamic, ToLayout>;
    constexpr int fast = order_of<ToLayout>() == Order::left ? 0 : 1;
    Shape whole = shape;
    whole.extents[fast] = shape.strides[1 - fast];
    const auto parent = share_allocation<Parent>(view, view.data(), layout_of<ToLayout>(whole));
    const Kokkos::pair<std::size_t, std::size_t> used(0, shape.extents[fast]);
    if constexpr (fast == 0) {
      return Kokkos::subview(parent, used, Kokkos::ALL);
    } else {
      return Kokkos::subview(parent, Kokkos::ALL, used);
    }
  }
};

template <class Data, class... Properties>
struct Handle<Kokkos::DynRankView<Data, Properties...>>
    : HandleTypes<Kokkos::DynRankView, Data, Properties...> {
  using Self = Kokkos::DynRankView<Data, Properties...>;
  static constexpr int rank = any_rank;
  template <class NewLayout>
  using Transposed = typename Handle::template Converted<NewLayout>;
  using Permuted = Self;
  template <int Rank>
  using Reshaped = std::enable_if_t<Rank <= max_dynamic_rank, Self>;

  static const Self& storage(const Self& view) { return view; }
  static int rank_of(const Self& view) { return static_cast<int>(view.rank()); }

  template <class Result>
  static Result rebuild(const Self& view, const Shape& shape) {
    if constexpr (std::is_same_v<Result, Self>) {
      if (has_gaps(shape) && shape.order != Order::strided) return view;
    }
    return share_dynamic_allocation<Result>(view, layout_of<typename Result::array_layout>(shape),
                                            shape.rank);
  }
};

template <class Data, class... Properties>
struct Handle<Kokkos::Experimental::OffsetView<Data, Properties...>>
    : HandleTypes<Kokkos::Experimental::OffsetView, Data, Properties...> {
  using Self = Kokkos::Experimental::OffsetView<Data, Properties...>;
  using Plain = decltype(std::declval<const Self&>().view());
  static constexpr int rank = Handle::static_rank;
  static constexpr bool has_origins = true;

  static Plain storage(const Self& view) { return view.view(); }
  static int rank_of(const Self& /*view*/) { return rank; }

  template <class Result>
  static Result rebuild(const Self& view, const Shape& shape) {
    typename Result::begins_type origins{};
    for (int k = 0; k < rank; ++k) origins[k] = shape.origins[k];
    return Result(
        Handle<Plain>::template rebuild<typename Handle<Result>::Plain>(view.view(), shape),
        origins);
  }
};

/// DualView's template parameters differ between versions, so it is recognised by its members.
template <template <class...> class Dual, class Data, class... Properties>
struct Handle<Dual<Data, Properties...>, std::void_t<typename Dual<Data, Properties...>::t_dev,
                                                     typename Dual<Data, Properties...>::t_host>>
    : HandleTypes<Dual, Data, Properties...> {
  using Self = Dual<Data, Properties...>;
  static constexpr int rank = Handle::static_rank;
  static constexpr bool is_dual = true;
  template <int Rank>
  using Reshaped =
      typename Handle::template With<typename Dynamic<typename Self::value_type, Rank>::type>;

  static typename Self::t_dev storage(const Self& dual) { return dual.view_device(); }
  static int rank_of(const Self& /*dual*/) { return rank; }

  static int other_handles(const Self& dual) {
    const typename Self::t_dev device = dual.view_device();
    const typename Self::t_host host = dual.view_host();
    // Each side is held by the DualView and by the copy here.
    const int own = device.data() == host.data() ? 3 : 1;
    return std::max(Handle<typename Self::t_dev>::other_handles(device),
                    Handle<typename Self::t_host>::other_handles(host)) -
           own;
  }

  template <class Result>
  static Result rebuild(const Self& dual, const Shape& shape) {
    using Device = Handle<typename Self::t_dev>;
    using Host = Handle<typename Self::t_host>;
    return share_flags<Result>(
        dual, Device::template rebuild<typename Result::t_dev>(dual.view_device(), shape),
        Host::template rebuild<typename Result::t_host>(dual.view_host(), shape));
  }
};

template <class V>
using LayoutOf = typename Handle<Bare<V>>::Layout;
template <class V>
using SpaceOf = typename Handle<Bare<V>>::Traits::execution_space;
template <class V>
using AxesOf = AxesArgument<Handle<Bare<V>>::rank>;

template <class V>
using Transposed = typename Handle<Bare<V>>::template Transposed<LayoutOf<V>>;
template <class V>
using Permuted = typename Handle<Bare<V>>::Permuted;
template <class Layout, class V>
using Converted = typename Handle<Bare<V>>::template Converted<Layout>;

template <class V>
Operand operand_of(const char* call, const V& handle) {
  check_plain_storage<typename Handle<V>::Traits>();
  static_assert(Handle<V>::has_data_type,
                "layout: declare the View with a data type, such as double**, and not with the "
                "arguments of an mdspan.");
  Operand operand;
  operand.call = call;
  operand.handle = &handle;
  operand.label = [](const void* erased) -> std::string {
    return Handle<V>::storage(*static_cast<const V*>(erased)).label();
  };
  Shape& shape = operand.shape;
  shape.rank = Handle<V>::rank_of(handle);
  shape.order = order_of<LayoutOf<V>>();
  shape.element_bytes = sizeof(typename Handle<V>::Value);
  if constexpr (Handle<V>::rank != 0) {
    const auto& view = Handle<V>::storage(handle);
    std::size_t strides[max_rank + 1];  // Kokkos appends the span.
    view.stride(strides);
    for (int k = 0; k < shape.rank; ++k) {
      shape.extents[k] = view.extent(k);
      shape.strides[k] = strides[k];
      if constexpr (Handle<V>::has_origins) shape.origins[k] = handle.begin(k);
    }
  }
  return operand;
}

/// A handle of the same allocation with this shape. Throws layout::Error, with `refusal`, when its
/// type cannot describe the shape's gaps.
template <class Result, class V>
Result rebuilt(const Operand& operand, const V& handle, const Shape& shape, const char* refusal) {
  Result result = Handle<V>::template rebuild<Result>(handle, shape);
  if (has_gaps(shape) && !same_offsets(operand_of(operand.call, result).shape, shape)) {
    fail(operand, refusal);
  }
  return result;
}

template <class V>
std::byte* data_of(const V& handle) {
  const volatile void* data = Handle<V>::storage(handle).data();
  return static_cast<std::byte*>(const_cast<void*>(data));
}

}  // namespace layout::detail
