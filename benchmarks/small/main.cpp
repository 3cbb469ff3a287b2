#include <benchmarks/program.hpp>
#include <benchmarks/small/races.hpp>

#include <algorithm>
#include <cstdio>
#include <map>
#include <stdexcept>

namespace layout::bench {
namespace {

constexpr const char* small_usage = R"(Usage: layout-bench-small [FLAGS]

Times repeated one-shot calls on arrays of 16 KB to 3 MB, and verifies the results. A ratio is the
peer's time over ours, so more is better.

  --suites A,B  Default: all of
                  copy     Matrices on one thread, beside the faster of MKL and libxsmm.
                  inplace  The same, beside their call in place or their copy and a memcpy back.
                  blocks   Rank 3 to 5, to LayoutLeft and back in place, beside deep_copy.
                  calls    What a call on a tiny array costs, beside Kokkos's fences.
  --count N     Sizes for each kind of shape and of element. Default: 6.
  --repeats N   Turns of about a millisecond for each median. Default: 11.
  --seed N      Chooses the shapes. Default: 1.
  --avx2        Forbids AVX-512 to layout.
  --plain       Gives layout the kernels of a build without Highway.
  --csv FILE    Writes every measurement.
  --once        Runs everything on the threads that Kokkos has, and not again on one.
  --verbose     Prints every case.

MKL is used if libmkl_rt is on LD_LIBRARY_PATH, and libxsmm if CMake found it.
)";

/// What we are allowed a call for the checks and fences that MKL and libxsmm do not make.
constexpr double allowance_seconds = 0.7e-6;

void print_title(const char* title) {
  std::printf("\n%s, %d thread%s\n", title, thread_count(), thread_count() == 1 ? "" : "s");
}

/// Races the cases of one part, and prints how many times as fast as the fastest peer we are.
template <class Race>
void compare(const std::string& part, const std::vector<Suite>& suites, bool with_allowance,
             const Settings& settings, Results& results, const Race& race_case) {
  std::map<std::string, std::vector<double>> raw;
  std::map<std::string, std::vector<double>> allowed;
  for (const Suite& suite : suites) {
    for (const Case& c : suite.cases) {
      Times times = race_case(c);
      const double ours = times[0].second;
      double peer = times.at(1).second;
      for (std::size_t k = 2; k < times.size(); ++k) peer = std::min(peer, times[k].second);
      // The allowance never takes more than half of a call.
      const double excused = std::max(ours - allowance_seconds, ours / 2);
      const std::string element = "of " + std::to_string(c.element_bytes) + " bytes";
      const std::string size = c.bytes() < 100'000     ? "under 100 KB"
                               : c.bytes() < 1'000'000 ? "under 1 MB"
                                                       : "up to 3 MB";
      for (const std::string& group : {std::string("ALL"), suite.name, element, size}) {
        raw[group].push_back(peer / ours);
        allowed[group].push_back(peer / excused);
      }
      const std::string name = c.name().substr(0, c.name().find(" to")) + " " + element;
      if (settings.verbose) {
        std::printf("  %-28s %5zu KB %5.2f  us:", name.c_str(), c.bytes() / 1000, peer / ours);
        for (const auto& time : times)
          std::printf(" %s %.1f", time.first.c_str(), 1e6 * time.second);
        std::printf("\n");
      }
      times.emplace_back("fastest peer", peer);
      if (with_allowance) times.emplace_back("layout with allowance", excused);
      for (const auto& time : times) {
        results.add(part + " " + suite.name, name, c.bytes(), time.first, time.second);
      }
    }
  }
  std::printf("  %-14s %5s %15s%s\n", "", "cases", "median (worst)",
              with_allowance ? "  allowing 0.7 us" : "");
  for (const auto& [group, ratios] : raw) {
    std::printf("  %-14s %5zu %8.2f (%4.2f)", group.c_str(), ratios.size(), median(ratios),
                least(ratios));
    if (with_allowance)
      std::printf("%10.2f (%4.2f)", median(allowed[group]), least(allowed[group]));
    std::printf("\n");
  }
  std::fflush(stdout);
}

void compare_matrices(bool in_place, const Settings& settings, Results& results) {
  print_title(in_place ? "Matrices in place" : "Copies of matrices");
  const std::vector<Method> peers = small_matrix_peers();
  if (peers.empty()) {
    std::printf("  Left out, because neither MKL nor libxsmm was found.\n");
    return;
  }
  std::printf("  Beside the fastest of:");
  for (const Method& peer : peers) {
    if (in_place || peer.kind != Method::in_place) std::printf(" %s", peer.name.c_str());
  }
  std::printf("\n");
  compare(in_place ? "inplace" : "copy", small_matrices(settings.count, settings.seed), true,
          settings, results, [&](const Case& c) {
            Times times;
            with_number(c, [&](auto number) {
              using Data = decltype(number)**;
              times = in_place ? race_in_place<Data>(c, peers, settings.repeats)
                               : race_copies<Data>(c, peers, settings.repeats);
            });
            return times;
          });
}

void compare_blocks(const Settings& settings, Results& results) {
  print_title("Blocks to LayoutLeft and back in place, beside deep_copy into a kept array");
  compare("blocks", small_blocks(settings.count, settings.seed), false, settings, results,
          [&](const Case& c) {
            Times times;
            with_block_type(
                c, [&](auto type) { times = race_block<decltype(type)>(c, settings.repeats); });
            return times;
          });
}

template <class Data>
void time_tiny_calls(const Case& c, const Settings& settings, Results& results) {
  for (const bool in_place : {false, true}) {
    const Times times = race_tiny_call<Data>(c, in_place, 2 * settings.repeats);
    const std::string name = "rank " + std::to_string(c.extents.size()) +
                             (in_place ? " in place" : " copy") + " of " +
                             std::to_string(c.elements()) + " doubles";
    std::printf("  %-32s %8.2f %8.2f %8.2f\n", name.c_str(), 1e6 * times[0].second,
                1e6 * times[1].second, 1e6 * (times[0].second - times[1].second));
    for (const auto& time : times) results.add("calls", name, c.bytes(), time.first, time.second);
  }
}

bool run_small(const Settings& settings, Results& results) {
  const bool is_last_run = thread_count() == 1 || is_rerun() || settings.once;
  for (const std::string& suite : settings.suites) {
    if (suite == "blocks") {
      compare_blocks(settings, results);
    } else if (suite == "calls") {
      print_title("Microseconds for a repeated tiny call, its moves included");
      std::printf("  %-32s %8s %8s %8s\n", "", "call", "fences", "beyond");
      time_tiny_calls<double**>(matrix(3, 4, 8), settings, results);
      time_tiny_calls<double********>(reversal({3, 2, 2, 2, 2, 2, 2, 2}, 8), settings, results);
    } else if (is_last_run) {
      compare_matrices(suite == "inplace", settings, results);
    }
  }
  return true;
}

}  // namespace
}  // namespace layout::bench

int main(int argc, char** argv) try {
  using namespace layout::bench;
  Settings defaults;
  defaults.count = 6;
  defaults.repeats = 11;
  Settings settings = parse_settings(argc, argv, small_usage, defaults);
  const std::vector<std::string> suites{"copy", "inplace", "blocks", "calls"};
  if (settings.suites.empty()) settings.suites = suites;
  for (const std::string& suite : settings.suites) {
    if (!lists(suites, suite)) throw std::invalid_argument("there is no suite '" + suite + "'");
  }
  if (settings.help) {
    std::fputs(small_usage, stdout);
    return 0;
  }
  on_all_threads_then_one(argv, settings,
                          [&](Results& results) { return run_small(settings, results); });
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "layout-bench-small: %s\n", error.what());
  return 1;
}
