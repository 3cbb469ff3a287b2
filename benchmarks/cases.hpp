#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace layout::bench {

/// Draws the same numbers with every standard library, which the distributions do not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  /// Uniform in [least, limit).
  std::size_t below(std::size_t least, std::size_t limit) {
    return least + engine_() % (limit - least);
  }

  /// Uniform in [0, 1).
  double fraction() { return static_cast<double>(below(0, 1'000'000)) / 1e6; }

 private:
  std::mt19937_64 engine_;
};

/// A row-major array whose new axis k is its old axis axes[k].
struct Case {
  std::vector<std::size_t> extents;
  std::vector<int> axes;
  std::size_t element_bytes;

  std::size_t elements() const;
  std::size_t bytes() const { return elements() * element_bytes; }
  bool is_matrix() const { return axes == std::vector<int>{1, 0}; }
  std::string name() const;
};

struct Suite {
  std::string name;
  std::vector<Case> cases;
};

Case matrix(std::size_t rows, std::size_t cols, std::size_t element_bytes);

/// These extents, with the axes reversed: LayoutRight to LayoutLeft.
Case reversal(std::vector<std::size_t> extents, std::size_t element_bytes);

/// A seeded suite of `count` cases, whose large arrays have `scale` times their usual bytes. Throws
/// std::invalid_argument for an unknown name.
Suite make_suite(const std::string& name, int count, std::uint64_t seed, double scale = 1);

/// Reads lines of "rank, permutation, extents" in which axis 0 is the contiguous one.
Suite read_suite(const std::string& path, std::size_t element_bytes);

/// The same cases with every extent above 2 made one larger or one smaller.
Suite nudged(Suite suite, std::uint64_t seed);

}  // namespace layout::bench
