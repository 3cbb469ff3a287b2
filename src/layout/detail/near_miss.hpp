#pragma once
// The parameters of each call's last overload. That one is chosen when no other fits, and says what
// to write instead, where the compiler would list every candidate.

namespace layout::detail {

enum class Call {
  transpose,
  permute,
  swap_axes,
  convert,
  scoped,
  plan,
  alias,
  copy,
  transform,
  copy_plan
};

/// Takes any argument, a braced list too, and stands for any result.
struct Anything {
  template <class... Values>
  Anything(const Values&... /*values*/) {}

  template <class Result>
  operator Result() const;
};

template <Call Which>
struct NearMiss {
  template <class First>
  NearMiss(const First& /*first*/) {
    constexpr auto other_than = [](Call call) { return Which != call || sizeof(First*) == 0; };
    static_assert(other_than(Call::transpose),
                  "layout: write transpose_inplace([space,] view [, options]) with one View. To "
                  "fill a second View, write transpose_copy(dst, src). For a pointer, make a "
                  "layout::Plan from a RawShape.");
    static_assert(other_than(Call::permute),
                  "layout: write permute_inplace([space,] view, {2, 0, 1} [, options]) with one "
                  "View and a list of integers. To fill a second View, write "
                  "permute_copy(dst, src, axes).");
    static_assert(other_than(Call::swap_axes),
                  "layout: write swap_axes_inplace([space,] view, i, j [, options]) with one View "
                  "and two integers.");
    static_assert(other_than(Call::convert),
                  "layout: write convert_inplace<Kokkos::LayoutLeft>([space,] view [, options]) or "
                  "convert_inplace([space,] view, Kokkos::LayoutStride(...) [, options]) with one "
                  "View. To fill a second View, write convert_copy(dst, src).");
    static_assert(other_than(Call::scoped),
                  "layout: write scoped_convert<Kokkos::LayoutLeft>([space,] view [, options]) "
                  "with one View.");
    static_assert(
        other_than(Call::plan),
        "layout: write make_plan([space,] view, axes [, options]) with one View. For two, "
        "write make_copy_plan(dst, src, axes).");
    static_assert(other_than(Call::alias),
                  "layout: write transposed(view) or reshape(view, extents...) with one View. To "
                  "reshape an OffsetView, pass its view().");
    static_assert(other_than(Call::copy),
                  "layout: write convert_copy or transpose_copy([space,] dst, src [, options]), or "
                  "permute_copy([space,] dst, src, axes [, options]), with two Views. "
                  "convert_copy also takes whatever Kokkos::deep_copy takes.");
    static_assert(
        other_than(Call::transform),
        "layout: write transform_copy([space,] dst, src, [axes,] op [, options]) with two "
        "Views and a function of one or two elements.");
    static_assert(other_than(Call::copy_plan),
                  "layout: write make_copy_plan([space,] dst, src, axes [, options]) with two "
                  "Views.");
  }
};

}  // namespace layout::detail

/// Declares that overload. As a template, it loses a tie with a function of the user's own.
#define LAYOUT_DETAIL_NEAR_MISS(name, call)                                                  \
  template <class...>                                                                        \
  detail::Anything name(detail::NearMiss<detail::Call::call>, detail::Anything = {},         \
                        detail::Anything = {}, detail::Anything = {}, detail::Anything = {}, \
                        detail::Anything = {})
