#pragma once
// The time and the outcome of planning for GPUs of real size. It needs no GPU.

#include "large_shapes.hpp"
#include "timing.hpp"

#include <layout/transpose/teams/planner/team_plan.hpp>

#include <algorithm>
#include <cstdio>

namespace layout::bench {

inline void print_planning(std::uint64_t shapes) {
  std::printf("\n%-18s median ms  worst ms  over 2 passes  most launches in 2\n", "planning");
  for (const auto& [name, machine] : real_gpus) {
    std::vector<double> milliseconds;
    int longer = 0;
    long long most_launches = 0;
    for (std::uint64_t seed = 0; seed < shapes; ++seed) {
      const detail::Permutation permutation = large_permutation(seed);
      const auto bytes = static_cast<std::size_t>(permutation.bytes() / 20);
      const Kokkos::Timer timer;
      const detail::teams::TeamPlan plan(detail::Moves{permutation}, Algorithm::automatic, machine,
                                         bytes, bytes);
      milliseconds.push_back(1e3 * timer.seconds());
      long long launches = 0;
      for (const detail::teams::Pass& pass : plan.passes()) launches += pass.launches;
      if (plan.passes().size() > 2) {
        ++longer;
      } else {
        most_launches = std::max(most_launches, launches);
      }
    }
    const double worst = *std::max_element(milliseconds.begin(), milliseconds.end());
    std::printf("%-18s %9.2f %9.2f %6d of %4zu %19lld\n", name, median(milliseconds), worst, longer,
                milliseconds.size(), most_launches);
  }
}

}  // namespace layout::bench
