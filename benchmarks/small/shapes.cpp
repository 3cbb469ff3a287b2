#include <benchmarks/small/shapes.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace layout::bench {
namespace {

constexpr double least_bytes = 16e3;
constexpr double most_bytes = 3e6;
constexpr std::size_t line_bytes = 64;

/// `draw(elements, element_bytes, index)` gives a case of about that many elements.
template <class Draw>
Suite of_every_size(std::string name, Random& random, int count, const Draw& draw) {
  Suite suite{std::move(name), {}};
  for (const std::size_t element_bytes : {4U, 8U, 16U}) {
    for (int index = 0; index < count;) {
      const double position = (index + random.fraction()) / count;
      const double bytes = least_bytes * std::pow(most_bytes / least_bytes, position);
      const Case c = draw(bytes / static_cast<double>(element_bytes), element_bytes, index);
      const auto drawn = static_cast<double>(c.bytes());
      if (drawn < least_bytes || drawn > most_bytes) continue;
      suite.cases.push_back(c);
      ++index;
    }
  }
  return suite;
}

/// An extent near `length`: odd, or else a whole number of cache lines.
std::size_t extent_near(double length, std::size_t element_bytes, bool odd) {
  if (odd) return static_cast<std::size_t>(length) | 1U;
  const std::size_t line = line_bytes / element_bytes;
  return std::max((static_cast<std::size_t>(length) + line / 2) / line, std::size_t{1}) * line;
}

}  // namespace

std::vector<Suite> small_matrices(int count, std::uint64_t seed) {
  Random random(seed);
  const auto oblongs = [&](bool odd) {
    return [&random, odd](double elements, std::size_t element_bytes, int /*index*/) {
      for (;;) {
        const double length = std::sqrt(elements) * std::exp2(2 * random.fraction() - 1);
        const std::size_t rows = extent_near(length, element_bytes, odd);
        const std::size_t cols = extent_near(elements / length, element_bytes, odd);
        if (rows != cols) return matrix(rows, cols, element_bytes);
      }
    };
  };
  const auto square = [](double elements, std::size_t element_bytes, int index) {
    const std::size_t side = extent_near(std::sqrt(elements), element_bytes, index % 2 == 1);
    return matrix(side, side, element_bytes);
  };
  return {of_every_size("aligned", random, count, oblongs(false)),
          of_every_size("odd", random, count, oblongs(true)),
          of_every_size("square", random, count, square)};
}

std::vector<Suite> small_blocks(int count, std::uint64_t seed) {
  Random random(seed);
  std::vector<Suite> suites;
  for (const std::size_t rank : {3U, 4U, 5U}) {
    const auto block = [&](double elements, std::size_t element_bytes, int index) {
      const bool is_cube = index % 2 == 1;
      std::vector<std::size_t> extents(rank);
      for (std::size_t k = rank; k-- > 0;) {
        const double mean = std::pow(elements, 1 / static_cast<double>(k + 1));
        if (!is_cube) {
          const double spread = k == 0 ? 1 : std::exp2(random.fraction() - 0.5);
          extents[k] = static_cast<std::size_t>(std::max(std::round(mean * spread), 2.0));
        } else if (k > 2) {
          extents[k] = random.below(2, 9);
        } else {
          extents[k] = k == 2 ? static_cast<std::size_t>(std::round(mean)) : extents[2];
        }
        elements /= static_cast<double>(extents[k]);
      }
      return reversal(extents, element_bytes);
    };
    suites.push_back(of_every_size("rank " + std::to_string(rank), random, count, block));
  }
  return suites;
}

}  // namespace layout::bench
