#include <benchmarks/measure.hpp>
#include <benchmarks/pattern.hpp>
#include <benchmarks/scaling.hpp>
#include <layout/transpose/host/planner/planner.hpp>
#include <layout/transpose/teams/planner/step_chain.hpp>

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>

namespace layout::bench {
namespace {

namespace host = detail::host;

constexpr int many_threads = 64;

host::PassPointer plan(const detail::Permutation& permutation, int threads) {
  return host::plan(simplified(permutation), threads,
                    host::default_workspace(permutation.bytes(), threads));
}

/// The time in launches: all of it, and that of the slowest worker of each.
struct Launches {
  mutable double total = 0;
  mutable double longest = 0;

  static void run(const void* state, const std::string& label, int count,
                  detail::Workers::Task task) {
    const auto& self = *static_cast<const Launches*>(state);
    std::vector<double> times(count);
    for (int worker = 0; worker < count; ++worker)
      times[worker] = seconds_of([&] { task(worker); });
    const double sum = std::accumulate(times.begin(), times.end(), 0.0);
    self.total += sum;
    // Vector moves are claimed one by one, so run in turn, the first worker takes them all.
    self.longest += label == "layout::vectors" ? sum / count : largest(times);
  }
};

}  // namespace

void report_planning(const Settings& settings) {
  std::mt19937_64 random(settings.seed);
  std::vector<double> on_host;
  std::vector<double> on_teams;
  while (on_host.size() < 1000) {
    detail::Permutation p{std::vector<detail::Index>(8), std::vector<int>(8), 4};
    for (detail::Index& extent : p.extents) extent = 2 + static_cast<detail::Index>(random() % 31);
    std::iota(p.axes.begin(), p.axes.end(), 0);
    std::shuffle(p.axes.begin(), p.axes.end(), random);
    if (simplified(p).rank() == 0) continue;
    const auto microseconds = [](const auto& body) {
      return 1e6 * median({seconds_of(body), seconds_of(body), seconds_of(body)});
    };
    on_host.push_back(microseconds([&] { plan(p, thread_count()); }));
    on_teams.push_back(microseconds([&] { chain_of_steps(simplified(p)); }));
  }
  std::printf("\nplanning 1000 permutations of rank 8: median (longest)\n");
  std::printf("  CPU passes     %5.0f us (%.0f us)\n", median(on_host), largest(on_host));
  std::printf("  batched steps  %5.0f us (%.0f us)\n", median(on_teams), largest(on_teams));
}

void report_scaling(const Settings& settings) {
  std::printf(
      "\nscaling: %d workers run in turn, arrays of 200 MB and more: median (worst)\n"
      "  %-10s %5s %17s %17s %17s\n",
      many_threads, "suite", "cases", "serial share", "slowest / mean", "workspace");
  for (const char* name : {"general", "squares", "skinny", "tensors"}) {
    std::vector<double> serial;
    std::vector<double> imbalance;
    std::vector<double> memory;
    for (const Case& c : make_suite(name, settings.count, settings.seed, settings.scale).cases) {
      if (c.bytes() < 200'000'000) continue;
      const detail::Permutation p{{c.extents.begin(), c.extents.end()},
                                  c.axes,
                                  static_cast<detail::Index>(c.element_bytes)};
      const auto array = allocate(c.bytes());
      const auto workspace_bytes =
          static_cast<std::size_t>(plan(p, many_threads)->workspace_bytes());
      const auto workspace = allocate(workspace_bytes);
      fill(c, array.get());
      const Launches launches;
      const double seconds = seconds_of([&] {
        plan(p, many_threads)->run({Launches::run, &launches}, array.get(), workspace.get());
      });
      verify("layout", c, array.get());
      serial.push_back(100 * (1 - launches.total / seconds));
      imbalance.push_back(launches.longest * many_threads / launches.total);
      memory.push_back(100 * static_cast<double>(workspace_bytes) / static_cast<double>(c.bytes()));
    }
    if (serial.empty()) continue;
    std::printf("  %-10s %5zu %8.2f%% (%.2f%%) %10.2f (%.2f) %8.2f%% (%.2f%%)\n", name,
                serial.size(), median(serial), largest(serial), median(imbalance),
                largest(imbalance), median(memory), largest(memory));
  }
}

}  // namespace layout::bench
