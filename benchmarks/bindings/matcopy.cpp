// layout-bench-matcopy [SHAPES [SEED]]: what alpha = 2 costs beside a plain transpose, in place and
// into another array, on the general shapes of doubles. Every timed result is verified.
#include <layout/layout.h>

#include <benchmarks/cases.hpp>
#include <benchmarks/timing.hpp>

#include <cmath>
#include <cstdio>
#include <numeric>
#include <stdexcept>
#include <string>

namespace layout::bench {
namespace {

constexpr int matcopy_repeats = 3;

/// An alpha of 1 stands for the plain transpose. It is in place if `a` and `b` are one array.
Contender matcopy(const Case& c, double alpha, std::vector<double>& a, std::vector<double>& b) {
  const std::size_t rows = c.extents[0];
  const std::size_t cols = c.extents[1];
  const auto run = [&c, &a, &b, alpha, rows, cols] {
    const bool in_place = &a == &b;
    int status = 0;
    if (alpha == 1) {
      status = in_place ? layout_permute_inplace(a.data(), 8, 2, c.extents.data(), nullptr)
                        : layout_permute_copy(b.data(), a.data(), 8, 2, c.extents.data(), nullptr);
    } else {
      status = in_place
                   ? layout_dimatcopy('R', 'T', rows, cols, alpha, a.data(), cols, rows)
                   : layout_domatcopy('R', 'T', rows, cols, alpha, a.data(), cols, b.data(), rows);
    }
    if (status != 0) throw std::runtime_error(layout_last_error());
  };
  const auto check = [&c, &b, alpha, rows, cols] {
    bool right = true;
    for (std::size_t j = 0; j < cols; ++j) {
      for (std::size_t i = 0; i < rows; ++i)
        right &= b[j * rows + i] == alpha * double(i * cols + j);
    }
    if (!right) throw std::runtime_error("A wrong result for " + c.name());
  };
  return {run, [&a] { std::iota(a.begin(), a.end(), 0.0); }, check};
}

/// Prints both times, and returns their ratio.
double compare_alphas(const Case& c, std::vector<double>& a, std::vector<double>& b) {
  const auto seconds = race({matcopy(c, 1, a, b), matcopy(c, 2, a, b)}, {matcopy_repeats});
  const double ratio = seconds[1] / seconds[0];
  std::printf("%10.1f %9.1f %6.2f", 1e3 * seconds[0], 1e3 * seconds[1], ratio);
  return ratio;
}

void run_matcopy(int shapes, std::uint64_t seed) {
  if (shapes < 1) throw std::invalid_argument("There must be at least one shape.");
  std::printf("%d threads; milliseconds, each the median of %d\n", layout_get_num_threads(),
              matcopy_repeats);
  std::printf("%-24s%10s %9s %6s%10s %9s %6s\n", "", "in place", "imatcopy", "ratio", "copy",
              "omatcopy", "ratio");
  std::vector<double> in_place;
  std::vector<double> copies;
  for (const Case& c : make_suite("general", shapes, seed).cases) {
    std::vector<double> a(c.elements());
    std::vector<double> b(c.elements());
    std::printf("%-24s", c.name().c_str());
    in_place.push_back(compare_alphas(c, a, a));
    copies.push_back(compare_alphas(c, a, b));
    std::printf("\n");
  }
  std::printf("%-24s%27.2f%27.2f\n", "median", median(in_place), median(copies));
}

}  // namespace
}  // namespace layout::bench

int main(int argc, char** argv) {
  try {
    layout::bench::run_matcopy(argc > 1 ? std::stoi(argv[1]) : 16,
                               argc > 2 ? std::stoull(argv[2]) : 1);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\nUsage: layout-bench-matcopy [SHAPES [SEED]]\n", error.what());
    return 1;
  }
}
