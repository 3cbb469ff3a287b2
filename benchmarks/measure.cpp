#include <apps/common/memory.hpp>
#include <benchmarks/measure.hpp>
#include <benchmarks/pattern.hpp>

#include <algorithm>
#include <cstring>
#include <optional>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace layout::bench {
namespace {

/// Calls on arrays up to this size are short, and are repeated more often for a steady median.
constexpr std::size_t small_bytes = 12'000'000;
constexpr int small_repeat_factor = 15;
/// A method whose calls take longer than this is repeated less often.
constexpr double long_seconds = 0.7;

void clear(std::byte* array, std::size_t bytes) {
  on_every_thread([&](int thread) {
    const std::size_t first = first_of(bytes, thread);
    std::memset(array + first, 0, first_of(bytes, thread + 1) - first);
  });
}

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
  return std::max(static_cast<double>(apps::peak_resident_bytes() - start_), 0.0);
}

std::vector<Measurement> measure(const Case& c, const std::vector<Method>& methods, int repeats) {
  const auto array = allocate(c.bytes());
  const auto output = allocate(c.bytes());
  const Case unchanged{{c.elements()}, {0}, c.element_bytes};
  const bool is_small = c.bytes() <= small_bytes;
  bool holds_input = false;
  std::optional<PeakMemory> peak;

  std::vector<Measurement> results(methods.size(), {0, -1});
  std::vector<Contender> contenders;
  for (std::size_t k = 0; k < methods.size(); ++k) {
    const Method::Kind kind = methods[k].kind;
    const bool copies = kind == Method::out_of_place || kind == Method::plain_copy;
    const bool permutes = kind == Method::in_place || kind == Method::out_of_place;
    const auto prepare = [&, k, copies] {
      // An earlier method's result must not pass for this one's.
      if (copies) clear(output.get(), c.bytes());
      // A small input is always written again, so that every method finds it in the caches.
      if (!holds_input || is_small) fill(c, array.get());
      holds_input = copies;
      if (results[k].extra_bytes < 0) peak.emplace();
    };
    const auto check = [&, k, copies, permutes] {
      if (peak) results[k].extra_bytes = peak->rise() + static_cast<double>(copies ? c.bytes() : 0);
      peak.reset();
      verify(methods[k].name, permutes ? c : unchanged, (copies ? output : array).get());
    };
    contenders.push_back(
        {[&, k] { methods[k].run(c, array.get(), output.get()); }, prepare, check});
  }
  const int rounds = is_small && repeats > 1 ? repeats * small_repeat_factor : repeats;
  const std::vector<double> seconds = race(contenders, {rounds, 0, long_seconds * repeats});
  for (std::size_t k = 0; k < methods.size(); ++k) results[k].seconds = seconds[k];
  return results;
}

}  // namespace layout::bench
