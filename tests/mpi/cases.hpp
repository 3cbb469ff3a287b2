#pragma once
// Seeded inputs that the tests with and without MPI share.

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <random>
#include <vector>

namespace layout::test {

/// `ranks` counts that add up to `extent`, as uneven as chance makes them, and often zero.
inline std::vector<std::size_t> random_counts(std::size_t extent, int ranks,
                                              std::mt19937_64& random) {
  std::vector<std::size_t> counts(static_cast<std::size_t>(ranks), extent);
  for (std::size_t k = 1; k < counts.size(); ++k) {
    counts[k] = random() % 4 == 0 ? counts[k - 1] : random() % (extent + 1);
  }
  std::sort(counts.begin(), counts.end());
  std::adjacent_difference(counts.begin(), counts.end(), counts.begin());
  return counts;
}

}  // namespace layout::test
