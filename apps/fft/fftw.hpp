#pragma once

#include "common/memory.hpp"
#include "common/program.hpp"
#include "common/workers.hpp"
#include "fft/report.hpp"
#include "fft/signal.hpp"
#include "fft/wisdom.hpp"

struct fftw_plan_s;

// Every use of FFTW: the rows of the six steps, and the whole transform they are compared with.
namespace apps::fft {

using FftwPlan = std::unique_ptr<fftw_plan_s, void (*)(fftw_plan_s*)>;

/// FFTs along the rows of a matrix in host memory, or along a slab of those rows. A row is
/// multiplied by its twiddles or its scale while it is still in cache.
class RowFfts {
 public:
  /// Plans for `rows` rows of `length` points. Touches none of the caller's data.
  RowFfts(Index rows, Index length, Direction direction, Workers workers);

  /// An upper estimate of the memory that such an object takes, while it plans and while it runs.
  static double bytes_needed(Index rows, Index length, int threads);

  /// Steps 2 and 3, on `rows` rows of which the first is row `first_row` of the whole matrix.
  void run_twiddled(Complex* slab, Index first_row, Index rows, const Twiddles& twiddles,
                    Progress& progress) const;

  /// Step 5, on `rows` rows. See scale_of().
  void run_scaled(Complex* slab, Index rows, double scale, Progress& progress) const;

 private:
  template <class Finish>
  void run(Complex* slab, Index rows, Progress& progress, const Finish& finish) const;
  Complex* scratch(int worker) const;

  Index length_;
  Workers workers_;
  bool in_place_;    ///< Otherwise a row is transformed into its worker's scratch.
  bool row_by_row_;  ///< Fewer long rows than workers: FFTW's threads share each row.
  Buffer scratch_;
  FftwPlan plan_;
};

/// Runs FFTW's own threaded in-place transform of `signal`, and measures how far `result` is from
/// it. The plan is FFTW_MEASURE's if `wisdom` has it or `planning_seconds` suffice to find it.
Comparison compare_with_fftw(const Signal& signal, const Complex* result, const Workers& workers,
                             const Wisdom& wisdom, TimeBound planning_seconds);

}  // namespace apps::fft
