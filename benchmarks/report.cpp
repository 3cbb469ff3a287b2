#include <benchmarks/report.hpp>

#include <algorithm>
#include <cstdio>

namespace layout::bench {
namespace {

/// A method other than memcpy and layout that has taken this long skips the rest of a suite.
constexpr double patience_seconds = 4;
/// The share of extra memory is reported for arrays of at least this size.
constexpr double large_bytes = 200e6;

struct Tally {
  std::vector<double> gb_per_second;
  std::vector<double> of_memcpy;
  /// This method's time over layout's: in place, or else its copy.
  std::vector<double> slowdown;
  double most_extra = -1;
  double seconds = 0;
};

bool is_ours(const Method& method) {
  return method.name == "layout" || method.name == "copy";
}

void print_summary(const std::vector<Method>& methods, const std::vector<Tally>& tallies) {
  std::printf("  %-10s %5s %7s %17s %19s %6s %13s\n", "method", "cases", "GB/s",
              "of memcpy (least)", "layout is (least)", "wins", "extra memory");
  for (std::size_t k = 0; k < methods.size(); ++k) {
    const Tally& t = tallies[k];
    if (t.of_memcpy.empty()) continue;
    std::printf("  %-10s %5zu %7.1f %10.2f (%4.2f)", methods[k].name.c_str(), t.of_memcpy.size(),
                median(t.gb_per_second), median(t.of_memcpy), least(t.of_memcpy));
    if (t.slowdown.empty()) {
      std::printf("%27s", "");
    } else {
      std::printf(
          " %9.2fx (%5.2fx) %6td", median(t.slowdown), least(t.slowdown),
          std::count_if(t.slowdown.begin(), t.slowdown.end(), [](double x) { return x > 1; }));
    }
    if (t.most_extra >= 0) std::printf(" %12.2f%%", 100 * t.most_extra);
    std::printf("\n");
  }
  std::fflush(stdout);
}

}  // namespace

void report_suite(const Suite& suite, const std::vector<Method>& methods, const Settings& settings,
                  Results& results) {
  std::printf("\n%s, %d thread%s\n", suite.name.c_str(), thread_count(),
              thread_count() == 1 ? "" : "s");
  std::vector<Tally> tallies(methods.size());
  for (const Case& c : suite.cases) {
    std::vector<Method> entered;
    std::vector<Tally*> tally_of;
    for (std::size_t k = 0; k < methods.size(); ++k) {
      const bool essential = k == 0 || is_ours(methods[k]) || !settings.methods.empty();
      if (!methods[k].applies(c) || (!essential && tallies[k].seconds > patience_seconds)) continue;
      entered.push_back(methods[k]);
      tally_of.push_back(&tallies[k]);
    }
    const std::vector<Measurement> measured = measure(c, entered, settings.repeats);

    const auto bytes = static_cast<double>(c.bytes());
    const double memcpy_seconds = measured[0].seconds;
    double layout_seconds = 0;
    if (settings.verbose) std::printf("  %-38s", c.name().c_str());
    for (std::size_t k = 0; k < entered.size(); ++k) {
      const Method& method = entered[k];
      Tally& tally = *tally_of[k];
      const auto [seconds, extra_bytes] = measured[k];
      if (layout_seconds > 0) tally.slowdown.push_back(seconds / layout_seconds);
      if (is_ours(method) && layout_seconds == 0) layout_seconds = seconds;
      tally.seconds += seconds;
      tally.gb_per_second.push_back(2e-9 * bytes / seconds);
      tally.of_memcpy.push_back(memcpy_seconds / seconds);
      if (bytes >= large_bytes) tally.most_extra = std::max(tally.most_extra, extra_bytes / bytes);
      results.add(suite.name, c.name(), c.bytes(), method.name, seconds, extra_bytes);
      if (settings.verbose) std::printf(" %s %5.1f", method.name.c_str(), 2e-9 * bytes / seconds);
    }
    if (settings.verbose) std::printf("\n");
  }
  print_summary(methods, tallies);
}

}  // namespace layout::bench
