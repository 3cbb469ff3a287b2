#pragma once
// GPUs and arrays of real size, for planning alone. The tests of the planner use them too.

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/teams/machine.hpp>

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

/// By their data sheets: an A100 of 40 GB, an H100 SXM, and one of the two devices of an MI250X.
inline constexpr std::array<RealGpu, 3> real_gpus = {
    {{"A100", detail::teams::gpu_machine({108, 164 << 10, 48 << 10, 1.555e12}, 32)},
     {"H100", detail::teams::gpu_machine({132, 228 << 10, 48 << 10, 3.35e12}, 32)},
     {"MI250X", detail::teams::gpu_machine({110, 64 << 10, 64 << 10, 1.6e12}, 64)}}};

/// The sizes at which launches are modelled and measured.
inline constexpr std::array<double, 6> field_bytes = {1e7, 5e7, 1e8, 2.5e8, 1e9, 1e10};

/// Doubles of about so many bytes, from Right to Left. The rank is 2 to 5 and the extents are
/// alike.
inline detail::Permutation field_of_size(double bytes, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  detail::Permutation p{{}, {}, 8};
  double left = bytes / 8;
  for (int rank = 2 + static_cast<int>(seed % 4); rank > 0; --rank) {
    const double skew = rank == 1 ? 1 : 0.7 + static_cast<double>(random() % 600) / 1000;
    p.extents.push_back(std::llround(skew * std::pow(left, 1.0 / rank)));
    p.axes.push_back(rank - 1);
    left /= static_cast<double>(p.extents.back());
  }
  return p;
}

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
