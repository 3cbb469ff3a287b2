#include <apps/common/memory.hpp>
#include <benchmarks/measure.hpp>
#include <benchmarks/pattern.hpp>

#include <algorithm>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <utility>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace layout::bench {
namespace {

/// Calls on arrays up to this size are short, and are repeated more often for a steady median.
constexpr std::size_t small_bytes = 12'000'000;
constexpr int small_repeat_factor = 15;
/// A call that takes this long is not repeated.
constexpr double long_seconds = 2;

}  // namespace

PeakMemory::PeakMemory() {
#ifdef __GLIBC__
  // Freed memory that is still resident would hide the next allocation.
  malloc_trim(0);
#endif
  apps::reset_peak_resident();
  start_ = apps::resident_bytes();
}

double PeakMemory::rise() const {
  return static_cast<double>(apps::peak_resident_bytes() - start_);
}

Arena::Arena(Case c) : case_(std::move(c)), array_(allocate(case_.bytes())) {}

Measurement Arena::measure(const Method& method, int repeats) {
  const bool copies = method.kind == Method::out_of_place || method.kind == Method::plain_copy;
  const bool permutes = method.kind == Method::in_place || method.kind == Method::out_of_place;
  if (copies && !output_) output_ = allocate(case_.bytes());
  if (case_.bytes() <= small_bytes && repeats > 1) repeats *= small_repeat_factor;

  std::vector<double> times;
  double extra_bytes = 0;
  for (int repeat = 0; repeat < repeats && (repeat == 0 || times[0] < long_seconds); ++repeat) {
    // An earlier method's result must not pass for this one's.
    if (copies && repeat == 0) std::memset(output_.get(), 0, case_.bytes());
    fill(case_, array_.get());
    std::optional<PeakMemory> peak;
    if (repeat == 0) peak.emplace();
    times.push_back(seconds_of([&] { method.run(case_, array_.get(), output_.get()); }));
    if (peak) extra_bytes = peak->rise();

    const Case copy{{case_.elements()}, {0}, case_.element_bytes};
    verify(method.name, permutes ? case_ : copy, (copies ? output_ : array_).get());
  }
  return {median(times), extra_bytes + (copies ? static_cast<double>(case_.bytes()) : 0)};
}

}  // namespace layout::bench
