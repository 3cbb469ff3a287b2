#pragma once
// One-shot transposes of doubles, beside a plain copy and deep_copy between layouts.

#include "timing.hpp"

#include <layout/layout.hpp>

#include <algorithm>
#include <array>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

namespace layout::bench {

using Flat = Kokkos::View<double*>;
template <class Layout>
using Matrix = Kokkos::View<double**, Layout, Kokkos::MemoryUnmanaged>;

struct Shape {
  std::size_t rows, cols;
};

inline void number_elements(const Flat& array) {
  Kokkos::parallel_for(
      "bench::number", Range(0, array.size()),
      KOKKOS_LAMBDA(std::size_t at) { array(at) = static_cast<double>(at); });
}

inline void verify_transposed(const Flat& array, Shape shape, const std::string& method) {
  std::size_t wrong = 0;
  Kokkos::parallel_reduce(
      "bench::verify", Range(0, array.size()),
      KOKKOS_LAMBDA(std::size_t at, std::size_t & count) {
        const std::size_t source = at % shape.rows * shape.cols + at / shape.rows;
        if (array(at) != static_cast<double>(source)) ++count;
      },
      wrong);
  if (wrong > 0) {
    throw std::runtime_error(method + " misplaced " + std::to_string(wrong) + " elements of " +
                             std::to_string(shape.rows) + " x " + std::to_string(shape.cols));
  }
}

/// The copy in GB/s; deep_copy and four algorithms as shares of it; and the workspace of
/// `automatic` in percent.
using Figures = std::array<double, 7>;

inline Figures measure(Shape shape) {
  const Flat array("array", shape.rows * shape.cols);
  const Flat output("output", array.size());
  const std::size_t bytes = array.size() * sizeof(double);
  const Matrix<Kokkos::LayoutRight> matrix(array.data(), shape.rows, shape.cols);
  const auto fill = [&] { number_elements(array); };

  Figures figures{};
  // Between contiguous Views of one layout, Kokkos calls memcpy or its CUDA counterpart.
  const double copy = figures[0] =
      throughput(bytes, fill, [&] { Kokkos::deep_copy(output, array); });
  const Matrix<Kokkos::LayoutLeft> other(output.data(), shape.rows, shape.cols);
  figures[1] = throughput(bytes, fill, [&] { Kokkos::deep_copy(other, matrix); }) / copy;
  verify_transposed(output, shape, "deep_copy");

  std::size_t column = 2;
  for (const Algorithm algorithm :
       {Algorithm::automatic, Algorithm::tiled, Algorithm::c2r, Algorithm::r2c}) {
    Options options;
    options.algorithm = algorithm;
    const auto run = [&] {
      auto handle = matrix;
      transpose_inplace(Space(), handle, options);
    };
    figures[column++] = throughput(bytes, fill, run) / copy;
    verify_transposed(array, shape, "transpose_inplace");
  }
  const auto workspace = static_cast<double>(make_plan(matrix, {1, 0}).workspace_bytes());
  figures[column] = 100 * workspace / static_cast<double>(bytes);
  return figures;
}

inline void print_row(const std::string& name, const Figures& f) {
  std::printf("%-18s %9.1f %9.3f %9.3f %7.3f %7.3f %7.3f %8.1f%%\n", name.c_str(), f[0], f[1], f[2],
              f[3], f[4], f[5], f[6]);
  std::fflush(stdout);
}

/// Returns the median share of `automatic`.
inline double print_transposes(const char* suite, const std::vector<Shape>& shapes) {
  std::printf("\n%-18s copy GB/s deep_copy automatic   tiled     c2r     r2c workspace\n", suite);
  std::array<std::vector<double>, std::tuple_size_v<Figures>> columns;
  for (const Shape& shape : shapes) {
    const Figures figures = measure(shape);
    print_row(std::to_string(shape.rows) + " x " + std::to_string(shape.cols), figures);
    for (std::size_t k = 0; k < figures.size(); ++k) columns[k].push_back(figures[k]);
  }
  Figures medians{};
  std::transform(columns.begin(), columns.end(), medians.begin(), median);
  print_row("median", medians);
  return medians[2];
}

}  // namespace layout::bench
