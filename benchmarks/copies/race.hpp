#pragma once
// Times convert_copy beside Kokkos::deep_copy and memcpy, and checks one against the other.

#include <benchmarks/results.hpp>
#include <benchmarks/timing.hpp>
#include <layout/layout.hpp>

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

namespace layout::bench {

/// A copy that is too large for the caches is timed one call at a time.
inline RaceRules rules_for(std::size_t bytes) {
  return bytes > 20'000'000 ? RaceRules{5} : RaceRules{15, 5e-4};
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
  explicit Table(const std::string& csv) : results_(csv) {}

  /// The rows that follow belong to this kind.
  void begin(const std::string& kind) { kind_ = kind; }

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
    const auto seconds = race({{[&] { convert_copy(dst, src); }},
                               {[&] { Kokkos::deep_copy(dst, src); }},
                               {[&] { copy_on_every_thread(to.get(), from.get(), bytes); }}},
                              rules_for(bytes));
    results_.add(kind_, name, bytes, "copy", seconds[0]);
    results_.add(kind_, name, bytes, "deep_copy", seconds[1]);
    results_.add(kind_, name, bytes, "memcpy", seconds[2]);
    worst_ = std::min(worst_, seconds[1] / seconds[0]);
    std::printf("%-34s %10zu %11.2f %12.2f %10.2f\n", name.c_str(), bytes, 1e6 * seconds[0],
                seconds[1] / seconds[0], seconds[2] / seconds[0]);
    std::fflush(stdout);
  }

 private:
  Results results_;
  std::string kind_;
  double worst_ = 1e9;
};

}  // namespace layout::bench
