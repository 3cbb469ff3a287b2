#include <benchmarks/cases.hpp>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>
#include <sstream>
#include <stdexcept>

namespace layout::bench {
namespace {

/// Draws the cases of the suites. The sizes in the comments are multiplied by `scale`.
struct Shapes {
  Random random;
  double scale;

  /// What `length` becomes when `rank` axes share the scale.
  std::size_t scaled(double length, int rank = 1) const {
    return std::max(static_cast<std::size_t>(length * std::pow(scale, 1.0 / rank)), std::size_t{2});
  }

  bool has_bytes(const Case& c, double fewest, double most) const {
    return c.bytes() >= scaled(fewest) && c.bytes() <= scaled(most);
  }

  /// Sides uniform in [1000, 10000) for doubles, and scaled to the same bytes for other elements.
  Case general(std::size_t element_bytes) {
    const std::size_t shortest =
        scaled(1000 * std::sqrt(8.0 / static_cast<double>(element_bytes)), 2);
    const std::size_t rows = random.below(shortest, 10 * shortest);
    return matrix(rows, random.below(shortest, 10 * shortest), element_bytes);
  }

  /// Floats, rank 3 to 6, 100 to 400 MB, and no two axes that stay neighbours.
  Case tensor(int rank) {
    Case c{std::vector<std::size_t>(rank), std::vector<int>(rank), 4};
    const std::size_t mean = scaled(std::pow(5e7, 1.0 / rank), rank);
    while (!has_bytes(c, 1e8, 4e8)) {
      for (std::size_t& extent : c.extents) extent = random.below(mean / 4, 2 * mean);
    }
    std::iota(c.axes.begin(), c.axes.end(), 0);
    const auto neighbours = [](int outer, int inner) { return outer + 1 == inner; };
    while (std::adjacent_find(c.axes.begin(), c.axes.end(), neighbours) != c.axes.end()) {
      for (int k = 1; k < rank; ++k) std::swap(c.axes[k], c.axes[random.below(0, k + 1)]);
    }
    return c;
  }

  /// Matrices of `least_bytes` to `most_bytes`, evenly spaced in the logarithm, up to 4 : 1.
  Case sized(double least_bytes, double most_bytes, double position) {
    const double elements = least_bytes * std::pow(most_bytes / least_bytes, position) / 8;
    const auto side = static_cast<std::size_t>(std::sqrt(elements));
    const std::size_t rows = random.below(side / 2, 2 * side);
    return matrix(rows, static_cast<std::size_t>(elements) / rows, 8);
  }

  /// LayoutRight to LayoutLeft on 100 MB to 1 GB, with extents that `draw` gives.
  template <class Draw>
  Case field(std::size_t element_bytes, const Draw& draw) {
    Case c = reversal(draw(), element_bytes);
    while (!has_bytes(c, 1e8, 1e9)) c.extents = draw();
    return c;
  }

  /// The same with every extent from `least` to `most`.
  Case grid(std::size_t element_bytes, int rank, double least, double most) {
    return field(element_bytes, [&] {
      std::vector<std::size_t> extents(rank);
      for (std::size_t& extent : extents)
        extent = random.below(scaled(least, rank), scaled(most, rank) + 1);
      return extents;
    });
  }

  /// [cells][p][p][p][variables], as in a spectral element code.
  Case cells(std::size_t element_bytes) {
    return field(element_bytes, [&] {
      const std::size_t count = random.below(scaled(2e4), scaled(6e4) + 1);
      const std::size_t p = random.below(4, 10);
      return std::vector<std::size_t>{count, p, p, p, random.below(3, 6)};
    });
  }

  /// A matrix of elements of 3, 6, 12 or 24 bytes, such as an RGB image.
  Case pixels(std::size_t element_bytes) {
    for (;;) {
      Case c = general(element_bytes);
      if (c.bytes() >= scaled(1e8)) return c;
    }
  }

  Case nth_case(const std::string& suite, int index, int count) {
    const double position = index / std::max(count - 1.0, 1.0);
    if (suite == "general") return general(8);
    if (suite == "bytes1") return general(1);
    if (suite == "bytes2") return general(2);
    if (suite == "bytes4") return general(4);
    if (suite == "bytes16") return general(16);
    if (suite == "tensors") return tensor(3 + index % 4);
    const std::size_t real_bytes = index % 2 == 0 ? 4 : 8;
    if (suite == "rank3") return grid(real_bytes, 3, 200, 520);
    if (suite == "rank4") return grid(real_bytes, 4, 30, 150);
    if (suite == "rank5") return grid(real_bytes, 5, 5, 70);
    if (suite == "rank6") return grid(real_bytes, 6, 5, 70);
    if (suite == "cells") return cells(real_bytes);
    if (suite == "volumes") return grid(real_bytes / 4, 3, 300, 900);
    if (suite == "pixels") return pixels(std::size_t{3} << index % 4);
    if (suite == "batches") return {{random.below(scaled(5e4), scaled(2e5)), 256, 2}, {0, 2, 1}, 4};
    if (suite == "small") return sized(1e3, 1e7, position);
    if (suite == "800mb") return sized(8e8, 8e8, 0);
    if (suite == "8gb") return sized(8e9, 8e9, 0);
    if (suite == "squares") {
      const std::size_t power = std::size_t{1} << std::lround(std::log2(scaled(4096, 2)));
      const std::vector<std::size_t> special{power, power + 3, 2 * power, scaled(7919, 2) | 1U};
      const std::size_t side =
          index < 4 ? special[index] : random.below(scaled(1e3, 2), scaled(1e4, 2));
      return matrix(side, side, 8);
    }
    if (suite == "skinny") {
      const std::size_t fields = random.below(2, 32);
      const std::size_t records = random.below(scaled(1e6), scaled(1e7));
      return index % 2 == 0 ? matrix(records, fields, 8) : matrix(fields, records, 8);
    }
    if (suite == "map") {
      // One random shape in each cell of a square grid over [1000, 10000).
      const auto cells = static_cast<std::size_t>(std::ceil(std::sqrt(count)));
      const std::size_t start = scaled(1e3, 2);
      const auto side = [&](std::size_t cell) {
        return random.below(start + cell * 9 * start / cells,
                            start + (cell + 1) * 9 * start / cells);
      };
      const std::size_t rows = side(index / cells);
      return matrix(rows, side(index % cells), 8);
    }
    throw std::invalid_argument("there is no suite '" + suite + "'");
  }
};

/// Returns false for a line that is not a rank, a permutation and as many positive extents.
bool parse_case(const std::string& line, Case& c) {
  std::istringstream words(line);
  int rank = 0;
  if (!(words >> rank) || rank < 1 || rank > 64) return false;
  // Reversing the axes turns LayoutLeft into row-major.
  c.axes.resize(rank);
  c.extents.resize(rank);
  for (int k = rank - 1; k >= 0; --k) {
    if (!(words >> c.axes[k]) || c.axes[k] < 0 || c.axes[k] >= rank) return false;
    c.axes[k] = rank - 1 - c.axes[k];
  }
  auto bytes = static_cast<double>(c.element_bytes);
  for (int k = rank - 1; k >= 0; --k) {
    long long extent = 0;
    if (!(words >> extent) || extent < 1) return false;
    c.extents[k] = static_cast<std::size_t>(extent);
    bytes *= static_cast<double>(extent);
  }
  std::vector<int> sorted = c.axes;
  std::sort(sorted.begin(), sorted.end());
  std::string extra;
  return bytes < 1e18 && !(words >> extra) &&
         std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end();
}

}  // namespace

std::size_t Case::elements() const {
  return std::accumulate(extents.begin(), extents.end(), std::size_t{1}, std::multiplies<>());
}

std::string Case::name() const {
  std::string text;
  for (const std::size_t extent : extents)
    text += (text.empty() ? "" : "x") + std::to_string(extent);
  if (is_matrix()) return text;
  text += " to";
  for (const int axis : axes) text += " " + std::to_string(axis);
  return text;
}

Case matrix(std::size_t rows, std::size_t cols, std::size_t element_bytes) {
  return {{rows, cols}, {1, 0}, element_bytes};
}

Case reversal(std::vector<std::size_t> extents, std::size_t element_bytes) {
  std::vector<int> axes(extents.size());
  std::iota(axes.rbegin(), axes.rend(), 0);
  return {std::move(extents), axes, element_bytes};
}

Suite make_suite(const std::string& name, int count, std::uint64_t seed, double scale) {
  Shapes shapes{Random(seed), scale};
  Suite suite{name, {}};
  for (int index = 0; index < count; ++index) {
    suite.cases.push_back(shapes.nth_case(name, index, count));
  }
  return suite;
}

Suite read_suite(const std::string& path, std::size_t element_bytes) {
  std::ifstream file(path);
  if (!file) throw std::invalid_argument("cannot read '" + path + "'");
  Suite suite{"file", {}};
  int number = 0;
  for (std::string line; std::getline(file, line);) {
    if (++number == 1 && line.rfind("\xEF\xBB\xBF", 0) == 0) line.erase(0, 3);
    line = line.substr(0, line.find('#'));
    if (line.find_first_not_of(" \t\r") == std::string::npos) continue;
    Case c{{}, {}, element_bytes};
    if (!parse_case(line, c)) {
      throw std::invalid_argument("line " + std::to_string(number) + " of '" + path +
                                  "' is not a rank, a permutation and that many extents");
    }
    suite.cases.push_back(c);
  }
  if (suite.cases.empty()) throw std::invalid_argument("'" + path + "' lists no cases");
  return suite;
}

Suite nudged(Suite suite, std::uint64_t seed) {
  Random random(seed);
  suite.name += " nudged";
  for (Case& c : suite.cases) {
    for (std::size_t& extent : c.extents) {
      if (extent > 2) extent = extent - 1 + 2 * random.below(0, 2);
    }
  }
  return suite;
}

}  // namespace layout::bench
