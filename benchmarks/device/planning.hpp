#pragma once
// The time and the outcome of planning for GPUs of real size. It needs no GPU.

#include "large_shapes.hpp"
#include "timing.hpp"

#include <layout/transpose/teams/planner/team_plan.hpp>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <vector>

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
      if (plan.passes().size() > 2) {
        ++longer;
      } else {
        most_launches = std::max(most_launches, static_cast<long long>(plan.launches()));
      }
    }
    const double worst = *std::max_element(milliseconds.begin(), milliseconds.end());
    std::printf("%-18s %9.2f %9.2f %6d of %4zu %19lld\n", name, median(milliseconds), worst, longer,
                milliseconds.size(), most_launches);
  }
}

/// A model, not a measurement. Each pass moves the array and one workspace, at the share of a
/// copy's speed that the simulator gives the slide route. Each launch adds its time, the copy's one
/// too.
inline double modelled_share(const detail::teams::TeamPlan& plan, detail::Index bytes,
                             const detail::teams::Machine& machine) {
  constexpr double simulated_speed = 0.7;
  const auto moved = static_cast<double>(plan.passes().size()) *
                     static_cast<double>(bytes + plan.workspace_bytes());
  return static_cast<double>(bytes + machine.launch_time) /
         (moved / simulated_speed + static_cast<double>(plan.launches() * machine.launch_time));
}

/// The medians over seeded fields, as a call with no workspace_limit plans them.
inline void print_model(std::uint64_t fields) {
  std::printf("\n%-18s", "model");
  for (const RealGpu& gpu : real_gpus) std::printf(" %6s launches  share", gpu.name);
  for (const double size : field_bytes) {
    std::printf("\n%15.0f MB", size / 1e6);
    for (const RealGpu& gpu : real_gpus) {
      std::vector<double> launches, shares;
      for (std::uint64_t seed = 0; seed < fields; ++seed) {
        const detail::Permutation field = field_of_size(size, seed);
        const auto plan = detail::teams::recent_plan(
            {{field}, field.bytes(), Algorithm::automatic, SIZE_MAX, gpu.machine},
            detail::teams::Room::roomy, [](const detail::teams::TeamPlan& /*plan*/) {});
        launches.push_back(static_cast<double>(plan->launches()));
        shares.push_back(modelled_share(*plan, field.bytes(), gpu.machine));
      }
      std::printf(" %15.0f %6.2f", median(launches), median(shares));
    }
  }
  std::printf("\n");
}

}  // namespace layout::bench
