#include "fft/fftw.hpp"

#include "common/reals.hpp"
#include "fft/memory_need.hpp"

#include <fftw3.h>

#include <cmath>

namespace apps::fft {
namespace {

// FFTW is faster out of place, so rows that stay in cache go through scratch.
constexpr Index longest_scratch_row = Index{1} << 16;
// Below this many points, measuring plans takes far longer than any of them.
constexpr Index fewest_measured_points = Index{1} << 22;
constexpr double row_planning_seconds = 1;
// From here on, measuring the whole transform takes long enough to be announced.
constexpr Index fewest_announced_points = Index{1} << 18;
constexpr Index points_per_chunk = Index{1} << 15;

fftw_complex* as_fftw(Complex* data) {
  return reinterpret_cast<fftw_complex*>(data);
}

// Null only with FFTW_WISDOM_ONLY.
FftwPlan make_plan(Index length, Complex* in, Complex* out, Direction direction, int threads,
                   unsigned flags, TimeBound seconds) {
  start_fftw_threads();
  fftw_plan_with_nthreads(threads);
  fftw_set_timelimit(seconds.value_or(FFTW_NO_TIMELIMIT));
  const fftw_iodim64 dimension{length, 1, 1};
  const int sign = direction == Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD;
  FftwPlan plan(
      fftw_plan_guru64_dft(1, &dimension, 0, nullptr, as_fftw(in), as_fftw(out), sign, flags),
      fftw_destroy_plan);
  fftw_set_timelimit(FFTW_NO_TIMELIMIT);
  if (plan || (flags & FFTW_WISDOM_ONLY) != 0) return plan;
  throw std::runtime_error("FFTW has no plan for " + std::to_string(length) + " points");
}

// Out of time, FFTW falls back on its estimate without a word, and its wisdom can make it do so at
// once the next time. Only the presence of a measured plan in its wisdom tells the two apart.
FftwPlan plan_whole(const Signal& signal, Complex* data, int threads, TimeBound seconds,
                    Comparison& comparison) {
  const auto plan = [&](unsigned flags, TimeBound bound = {}) {
    return make_plan(signal.size(), data, data, signal.direction(), threads, flags, bound);
  };
  if (FftwPlan known = plan(FFTW_MEASURE | FFTW_WISDOM_ONLY)) return known;
  if (signal.size() >= fewest_announced_points) {
    log_info(!seconds ? "planning FFTW's own transform, which can take many minutes"
                      : "planning FFTW's own transform, for up to about " +
                            std::to_string(std::lround(*seconds)) + " s");
  }
  if (!seconds || *seconds > 0) {
    const Progress progress("planning FFTW's own transform");
    plan(FFTW_MEASURE, seconds);
  }
  if (FftwPlan measured = plan(FFTW_MEASURE | FFTW_WISDOM_ONLY)) return measured;
  comparison.bound_reached = seconds;
  log_warning(
      "FFTW's planning reached the bound of --plan-seconds, so the comparison is with its "
      "estimated plan, which can be much slower; raise the bound, and keep the plan with --wisdom");
  return plan(FFTW_ESTIMATE);
}

// Whole cache lines, so that workers share none.
Index scratch_pitch(Index length) {
  return (length + 3) / 4 * 4;
}

double relative_error(const Complex* result, const Complex* reference, Index size) {
  long double difference = 0;
  long double norm = 0;
  for (Index k = 0; k < size; ++k) {
    difference += std::norm(std::complex<long double>(result[k] - reference[k]));
    norm += std::norm(std::complex<long double>(reference[k]));
  }
  if (const auto rounded = static_cast<double>(difference); is_nan(rounded)) return rounded;
  return difference == 0 ? 0 : static_cast<double>(std::sqrt(difference / norm));
}

}  // namespace

RowFfts::RowFfts(Index rows, Index length, Direction direction, Workers workers)
    : length_(length),
      workers_(std::move(workers)),
      in_place_(length > longest_scratch_row),
      row_by_row_(in_place_ && rows < workers_.count),
      scratch_(in_place_ ? 0 : workers_.count * scratch_pitch(length) * point_bytes),
      plan_(nullptr, fftw_destroy_plan) {
  // Only short rows are measured: FFTW_ESTIMATE leaves this stand-in untouched, so never resident.
  const Buffer stand_in(length * point_bytes);
  auto* row = reinterpret_cast<Complex*>(stand_in.data());
  const bool measured = !in_place_ && rows * length >= fewest_measured_points;
  unsigned flags = (measured ? FFTW_MEASURE : FFTW_ESTIMATE) | FFTW_DESTROY_INPUT;
  // A row may start at any point of the array.
  if (fftw_alignment_of(reinterpret_cast<double*>(row + 1)) != 0) flags |= FFTW_UNALIGNED;
  plan_ = make_plan(length, row, in_place_ ? row : scratch(0), direction,
                    row_by_row_ ? workers_.count : 1, flags, row_planning_seconds);
}

double RowFfts::bytes_needed(Index rows, Index length, int threads) {
  if (rows == 0) return 0;
  const double row = static_cast<double>(length) * point_bytes;
  if (length <= longest_scratch_row) return (threads + 1) * row + fftw_bytes(length, threads, 1);
  // A prime's stand-in is gone before the larger buffer of its convolution comes.
  const double stand_in = split(length).n1 == 1 ? 0 : row;
  return stand_in +
         (rows < threads ? fftw_bytes(length, 1, threads) : fftw_bytes(length, threads, 1));
}

Complex* RowFfts::scratch(int worker) const {
  return reinterpret_cast<Complex*>(scratch_.data()) + worker * scratch_pitch(length_);
}

// finish(row, transformed, destination) completes a row; its two pointers may be equal.
template <class Finish>
void RowFfts::run(Complex* slab, Index rows, Progress& progress, const Finish& finish) const {
  if (rows > 0 && fftw_alignment_of(reinterpret_cast<double*>(slab)) != 0 &&
      reinterpret_cast<std::uintptr_t>(slab) % sizeof(Complex) != 0) {
    throw std::logic_error("the rows of an FFT must be aligned to 16 bytes");
  }
  const Index chunk = row_by_row_ ? rows : std::max<Index>(1, points_per_chunk / length_);
  workers_.for_each_chunk(rows, chunk, [&](int worker, Index first, Index count) {
    for (Index row = first; row < first + count; ++row) {
      Complex* points = slab + row * length_;
      Complex* transformed = in_place_ ? points : scratch(worker);
      fftw_execute_dft(plan_.get(), as_fftw(points), as_fftw(transformed));
      finish(row, transformed, points);
    }
    progress.advance(count * length_);
  });
}

void RowFfts::run_twiddled(Complex* slab, Index first_row, Index rows, const Twiddles& twiddles,
                           Progress& progress) const {
  run(slab, rows, progress, [&](Index row, const Complex* in, Complex* out) {
    twiddles.multiply_row(first_row + row, in, out, length_);
  });
}

void RowFfts::run_scaled(Complex* slab, Index rows, double scale, Progress& progress) const {
  run(slab, rows, progress, [&](Index /*row*/, const Complex* in, Complex* out) {
    if (scale != 1) {
      std::transform(in, in + length_, out, [scale](Complex point) { return point * scale; });
    } else if (in != out) {
      std::copy_n(in, length_, out);
    }
  });
}

Comparison compare_with_fftw(const Signal& signal, const Complex* result, const Workers& workers,
                             const Wisdom& wisdom, TimeBound planning_seconds) {
  wisdom.load();
  const Index size = signal.size();
  const std::int64_t before = resident_bytes();
  const Buffer array(size * point_bytes);
  auto* reference = reinterpret_cast<Complex*>(array.data());

  Comparison comparison;
  const Stopwatch planning;
  const FftwPlan plan = plan_whole(signal, reference, workers.count, planning_seconds, comparison);
  comparison.planning_seconds = planning.seconds();

  // The plans that FFTW tried and rejected do not count against it.
  const bool peak_is_fresh = reset_peak_resident();
  signal.fill(reference, 0, size, workers);
  const Progress progress("FFTW's own transform");
  const Stopwatch transform;
  fftw_execute(plan.get());
  comparison.seconds = transform.seconds();
  if (peak_is_fresh) comparison.extra_bytes = peak_resident_bytes() - before - size * point_bytes;

  const double scale = scale_of(signal.direction(), size);
  for (Index k = 0; k < size; ++k) reference[k] *= scale;
  comparison.error = relative_error(result, reference, size);
  return comparison;
}

}  // namespace apps::fft
