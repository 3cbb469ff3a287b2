#pragma once
// Times convert_copy beside Kokkos::deep_copy and memcpy, and checks one against the other.

#include <benchmarks/measure.hpp>
#include <layout/layout.hpp>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace layout::bench {

/// The median seconds a call of each contender. They take turns, so that all meet the same noise.
inline std::vector<double> race(std::size_t bytes,
                                const std::vector<std::function<void()>>& calls) {
  const std::size_t batch = 1 + 2'000'000 / (bytes + 4000);
  std::vector<std::vector<double>> times(calls.size());
  for (int round = 0; round < (bytes > 20'000'000 ? 5 : 21); ++round) {
    for (std::size_t k = 0; k < calls.size(); ++k) {
      if (bytes < 20'000'000) calls[k]();  // Each finds the caches as it leaves them.
      times[k].push_back(seconds_of([&] {
        for (std::size_t call = 0; call < batch; ++call) calls[k]();
      }));
    }
  }
  std::vector<double> medians(calls.size());
  std::transform(times.begin(), times.end(), medians.begin(), [&](const std::vector<double>& all) {
    return median(all) / static_cast<double>(batch);
  });
  return medians;
}

/// The places from a View's first element to its last. Kokkos's span() can reach further.
template <class View>
std::size_t reach_of(const View& view) {
  std::size_t reach = 1;
  for (int k = 0; k < static_cast<int>(View::rank); ++k)
    reach += view.stride(k) * (view.extent(k) - 1);
  return reach;
}

template <class View>
std::vector<typename View::non_const_value_type> span_of(const View& view) {
  return {view.data(), view.data() + reach_of(view)};
}

template <class View>
void number(const View& view, int start) {
  using Value = typename View::value_type;
  for (std::size_t k = 0, reach = reach_of(view); k < reach; ++k) {
    view.data()[k] = static_cast<Value>((k + start) % 16'000'057);
  }
}

class Table {
 public:
  double worst() const { return worst_; }

  /// Throws std::runtime_error if the two calls leave different results.
  template <class Dst, class Src>
  void row(const std::string& name, const Dst& dst, const Src& src) {
    number(src, 0);
    number(dst, 7);
    Kokkos::deep_copy(dst, src);
    const auto expected = span_of(dst);
    number(dst, 7);

    // As many bytes are read and written.
    const std::size_t bytes = dst.size() * (sizeof *dst.data() + sizeof *src.data()) / 2;
    const auto from = allocate(bytes);
    const auto to = allocate(bytes);
    convert_copy(dst, src);
    if (span_of(dst) != expected) throw std::runtime_error(name + " gave a wrong result");
    const auto seconds =
        race(bytes, {[&] { convert_copy(dst, src); }, [&] { Kokkos::deep_copy(dst, src); },
                     [&] { copy_on_every_thread(to.get(), from.get(), bytes); }});
    worst_ = std::min(worst_, seconds[1] / seconds[0]);
    std::printf("%-34s %10zu %11.2f %12.2f %10.2f\n", name.c_str(), bytes, 1e6 * seconds[0],
                seconds[1] / seconds[0], seconds[2] / seconds[0]);
    std::fflush(stdout);
  }

 private:
  double worst_ = 1e9;
};

}  // namespace layout::bench
