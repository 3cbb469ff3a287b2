#include "fft/memory_need.hpp"

#include "common/memory.hpp"
#include "common/threads.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace apps::fft {
namespace {

// In points, from the peak address space of FFTW 3.3.10 over primes, powers and products. A length
// with factors has twiddles for up to all of its points. A prime factor p becomes a convolution of
// just over 2p points, with twiddles, with a kernel in each thread's part of the plan, and with a
// buffer while it runs.
constexpr double twiddles_per_point = 1.15;
constexpr double convolution_twiddles = 2.2;
constexpr double convolution_kernel = 3.1;
constexpr double convolution_buffer = 2.1;

// The planner, the heap's gaps and code not yet run. A thread has a chunk of samples, and FFTW's
// buffers for strided data.
constexpr double fixed_bytes = 4 << 20;
constexpr double bytes_per_thread = 512 << 10;

// Without OpenMP, FFTW starts threads beside Kokkos's, and their stacks count against a ulimit.
#ifdef LAYOUT_FFTW_HAS_OWN_THREADS
constexpr bool has_own_threads = true;
#else
constexpr bool has_own_threads = false;
#endif

// FFTW allocates its buffers anew for each row. A heap that keeps them is faster, but fills with
// gaps, so it is allowed only with this much to spare for each byte of the estimate.
constexpr double heap_gaps_per_byte = 16;

// The transposes stay within the larger of these. They have no use for more than a second array.
constexpr double workspace_share = 0.02;
constexpr double workspace_per_thread = 2 << 20;

double bytes_of(Index points) {
  return static_cast<double>(points) * point_bytes;
}

std::string format_need(double bytes) {
  return format_bytes(static_cast<std::int64_t>(std::min(bytes, 0x1p62)));
}

}  // namespace

double fftw_bytes(Index length, int callers, int threads) {
  double bytes = has_own_threads ? (threads - 1) * stack_bytes() : 0;
  Index rest = length;
  for (Index factor = 2; rest > 1; ++factor) {
    if (factor * factor > rest) factor = rest;
    for (; rest % factor == 0; rest /= factor) {
      const auto parts = static_cast<double>(std::min<Index>(threads, length / factor));
      bytes += bytes_of(factor) *
               (convolution_twiddles + parts * (convolution_kernel + callers * convolution_buffer));
    }
    if (factor == length) return bytes;
  }
  return bytes + twiddles_per_point * bytes_of(length);
}

MemoryNeed memory_need(const Split& shape, Index points, double row_bytes, Index compared_points,
                       int threads) {
  const Index size = shape.n1 * shape.n2;
  const double signal = bytes_of(points);
  const double workspace =
      shape.n1 == 1
          ? 0
          : std::max(workspace_share * signal, std::min(threads * workspace_per_thread, signal));
  // Two pairs of tables, for the twiddles and the tones, of under 3 sqrt(N) entries a pair.
  const double tables = 6 * std::sqrt(static_cast<double>(size)) * point_bytes;
  // The comparison starts when the six steps have freed all that they had.
  const double comparison =
      compared_points > 0 ? bytes_of(compared_points) + fftw_bytes(size, 1, threads) : 0;
  return {signal, fixed_bytes + threads * bytes_per_thread + tables +
                      std::max(workspace + row_bytes, comparison)};
}

void require_memory(const MemoryNeed& need, const MemoryLimit& limit, bool compare) {
  const double spare = static_cast<double>(limit.free_bytes) - need.signal - need.extra;
  if (spare < heap_gaps_per_byte * need.extra) release_freed_memory_eagerly();
  if (spare >= 0) return;
  throw std::runtime_error(
      "out of memory: this needs about " + format_need(need.signal + need.extra) + " (" +
      format_need(need.signal) + " for the signal and " + format_need(need.extra) + " for " +
      (compare ? "--compare" : "FFTW and the transposes") + ") and " + limit.describe());
}

}  // namespace apps::fft
