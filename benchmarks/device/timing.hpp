#pragma once

#include <benchmarks/timing.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>

namespace layout::bench {

using Space = Kokkos::DefaultExecutionSpace;
using Range = Kokkos::RangePolicy<Space, Kokkos::IndexType<std::size_t>>;

/// GB/s, as 2 x bytes / time: the median of three calls of `run`, after one that loads the kernels.
/// `prepare` comes before each call and is not timed.
template <class Prepare, class Run>
double throughput(std::size_t bytes, const Prepare& prepare, const Run& run) {
  const auto fenced = [](const auto& work) {
    return [&work] {
      work();
      Kokkos::fence();
    };
  };
  const Contender contender{fenced(run), fenced(prepare)};
  contender.prepare();
  contender.run();
  return 2e-9 * static_cast<double>(bytes) / race({contender}, {}).front();
}

}  // namespace layout::bench
