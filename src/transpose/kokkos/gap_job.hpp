#pragma once

#include <layout/transpose/gaps/shift.hpp>
#include <layout/transpose/gaps/swap_squares.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/workspace.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace layout::detail {
namespace gaps {

template <class Kernel>
struct FromItem {
  Kernel kernel;
  Index first;

  KOKKOS_INLINE_FUNCTION void operator()(Index item) const { kernel(first + item); }
};

/// Queues kernels on an instance, a bounded number of items at a time: before Kokkos 4.6, a CUDA
/// RangePolicy computes its grid stride in 32 bits.
template <class ExecutionSpace>
struct RangeLauncher {
  const ExecutionSpace& space;
  const std::string& label;
  Index most_items = Index{1} << 30;

  template <class Kernel>
  void operator()(Index items, const Kernel& kernel) const {
    static_assert(sizeof(Kernel) <= 400, "A closure of 512 bytes makes the host wait for CUDA.");
    using Policy = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>>;
    for (Index first = 0; first < items; first += most_items) {
      const Policy piece(space, 0, std::min(most_items, items - first));
      Kokkos::parallel_for(label,
                           Kokkos::Experimental::require(
                               piece, Kokkos::Experimental::WorkItemProperty::HintLightWeight),
                           FromItem<Kernel>{kernel, first});
    }
  }
};

}  // namespace gaps

}  // namespace layout::detail
