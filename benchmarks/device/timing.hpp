#pragma once

#include <benchmarks/measure.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace layout::bench {

using Space = Kokkos::DefaultExecutionSpace;
using Range = Kokkos::RangePolicy<Space, Kokkos::IndexType<std::size_t>>;

/// GB/s, as 2 x bytes / time: the median of three calls of `run`, after one that loads the kernels.
/// `prepare` comes before each call and is not timed.
template <class Prepare, class Run>
double throughput(std::size_t bytes, const Prepare& prepare, const Run& run) {
  std::vector<double> seconds;
  for (int call = 0; call < 4; ++call) {
    prepare();
    Kokkos::fence();
    const Kokkos::Timer timer;
    run();
    Kokkos::fence();
    if (call > 0) seconds.push_back(timer.seconds());
  }
  return 2e-9 * static_cast<double>(bytes) / median(seconds);
}

}  // namespace layout::bench
