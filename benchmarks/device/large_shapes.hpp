#pragma once
// GPUs and arrays of real size, for planning alone. The tests of the planner use them too.

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/teams/planner/machine.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

namespace layout::bench {

struct RealGpu {
  const char* name;
  detail::teams::Machine machine;
};

/// An MI250X appears as two devices, and this is one of them.
inline constexpr std::array<RealGpu, 3> real_gpus = {
    {{"A100", detail::teams::gpu_machine({108, 164 << 10, 48 << 10}, 32)},
     {"H100", detail::teams::gpu_machine({132, 228 << 10, 48 << 10}, 32)},
     {"MI250X", detail::teams::gpu_machine({110, 64 << 10, 64 << 10}, 64)}}};

/// Any permutation of rank 2 to 8 and 256 MB to 30 GB, simplified. The extents of even seeds are
/// alike, and those of odd seeds range from 2 to millions.
inline detail::Permutation large_permutation(std::uint64_t seed) {
  constexpr double least = 256e6;
  constexpr double most = 30e9;
  std::mt19937_64 random(seed);
  const auto fraction = [&] { return static_cast<double>(random() % 1000 + 1) / 1000; };
  while (true) {
    detail::Permutation p{{}, {}, detail::Index{4} << random() % 3};
    const double elements =
        least * std::pow(most / least, fraction()) / static_cast<double>(p.element_bytes);
    std::vector<double> weights(2 + seed % 7);
    double sum = 0;
    for (double& weight : weights) sum += weight = fraction() + (seed % 2 == 0 ? 2 : 0);
    for (const double weight : weights) {
      p.axes.push_back(p.rank());
      std::swap(p.axes.back(), p.axes[random() % p.axes.size()]);
      p.extents.push_back(1 + static_cast<detail::Index>(std::pow(elements, weight / sum)));
    }
    const auto bytes = static_cast<double>(p.bytes());
    if (p = simplified(p); p.rank() > 0 && bytes <= most) return p;
  }
}

}  // namespace layout::bench
