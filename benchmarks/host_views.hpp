#pragma once
// Short names for the Views of the CPU benchmarks.

#include <Kokkos_Core.hpp>

namespace layout::bench {

using Left = Kokkos::LayoutLeft;
using Right = Kokkos::LayoutRight;

template <class Data, class Layout = Right>
using Array = Kokkos::View<Data, Layout, Kokkos::DefaultHostExecutionSpace>;

}  // namespace layout::bench
