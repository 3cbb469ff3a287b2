// One-shot distributed transposes of doubles, beside FFTW-MPI's in place.

#include "suites.hpp"

#include <benchmarks/measure.hpp>
#include <layout/mpi.hpp>

#include <fftw3-mpi.h>

#include <algorithm>
#include <cstdio>
#include <optional>

namespace layout::bench {
namespace {

using Storage = Kokkos::View<double*, Kokkos::DefaultHostExecutionSpace>;

constexpr int shapes = 12;
constexpr int repeats = 3;

/// One rank's slab of a matrix whose elements are their own indices.
class Matrix {
 public:
  Matrix(std::size_t rows, std::size_t cols)
      : rows_(rows),
        cols_(cols),
        slabs_(mpi::slabs(MPI_COMM_WORLD, mpi::transposition(rows, cols))),
        storage_("bench::slab", std::max(slabs_.capacity, fftw_capacity())) {}

  void by_layout() const { mpi::transpose_inplace(MPI_COMM_WORLD, storage_, rows_, cols_); }

  void by_fftw() const {
    fftw_plan plan = fftw_mpi_plan_transpose(static_cast<std::ptrdiff_t>(rows_),
                                             static_cast<std::ptrdiff_t>(cols_), storage_.data(),
                                             storage_.data(), MPI_COMM_WORLD, FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
  }

  /// Also keeps the most extra memory that any of its calls takes.
  Contender contender(void (Matrix::*transpose)() const, double& extra_bytes) {
    const auto prepare = [this] {
      for (std::size_t k = 0; k < slabs_.before.size; ++k) {
        storage_(k) = static_cast<double>(slabs_.before.start * cols_ + k);
      }
      peak_.emplace();
    };
    return {[this, transpose] { (this->*transpose)(); }, prepare,
            [this, &extra_bytes] {
              extra_bytes = std::max(extra_bytes, of_worst_rank(peak_->rise()));
              require_right(is_transposed(), "a transpose");
            }};
  }

  double slab_bytes() const {
    return of_worst_rank(static_cast<double>(slabs_.capacity * sizeof(double)));
  }

 private:
  std::size_t fftw_capacity() const {
    std::ptrdiff_t slab[4] = {};
    const std::ptrdiff_t extents[] = {static_cast<std::ptrdiff_t>(rows_),
                                      static_cast<std::ptrdiff_t>(cols_)};
    return static_cast<std::size_t>(fftw_mpi_local_size_many_transposed(
        2, extents, 1, FFTW_MPI_DEFAULT_BLOCK, FFTW_MPI_DEFAULT_BLOCK, MPI_COMM_WORLD, &slab[0],
        &slab[1], &slab[2], &slab[3]));
  }

  bool is_transposed() const {
    for (std::size_t j = 0; j < slabs_.after.count; ++j) {
      for (std::size_t i = 0; i < rows_; ++i) {
        const auto expected = static_cast<double>(i * cols_ + slabs_.after.start + j);
        if (storage_(j * rows_ + i) != expected) return false;
      }
    }
    return true;
  }

  std::size_t rows_, cols_;
  mpi::Slabs slabs_;
  Storage storage_;
  std::optional<PeakMemory> peak_;
};

void run(const Suite& suite, bool prints) {
  if (prints) {
    std::printf("%-12s %23s %23s\n%-12s %8s %14s %8s %14s %9s\n", "", "layout::mpi", "FFTW-MPI",
                suite.name.c_str(), "GB/s", "extra a rank", "GB/s", "extra a rank", "speed-up");
  }
  // MPI maps its own buffers when they are first used, which would count against the first shape.
  Matrix(2000, 2000).by_layout();
  std::vector<double> speedups;
  for (const Case& c : suite.cases) {
    Matrix matrix(c.extents[0], c.extents[1]);
    Measurement ours{}, fftw{};
    const std::vector<double> seconds =
        race_on_all_ranks({matrix.contender(&Matrix::by_layout, ours.extra_bytes),
                           matrix.contender(&Matrix::by_fftw, fftw.extra_bytes)},
                          {repeats});
    ours.seconds = seconds[0];
    fftw.seconds = seconds[1];
    const double gigabytes = 2e-9 * static_cast<double>(c.bytes());
    const double percent = 100 / matrix.slab_bytes();
    speedups.push_back(fftw.seconds / ours.seconds);
    if (!prints) continue;
    std::printf("%-12s %8.1f %13.1f%% %8.1f %13.1f%% %8.1fx\n", c.name().c_str(),
                gigabytes / ours.seconds, percent * ours.extra_bytes, gigabytes / fftw.seconds,
                percent * fftw.extra_bytes, speedups.back());
  }
  if (prints)
    std::printf("Median speed-up %.1fx. Every result was verified.\n\n", median(speedups));
}

}  // namespace

void run_slabs(bool prints) {
  fftw_mpi_init();
  run(make_suite("general", shapes, 1), prints);
  run({"even splits", {matrix(4096, 4096, 8), matrix(4096, 8192, 8), matrix(6000, 5000, 8)}},
      prints);
}

}  // namespace layout::bench
