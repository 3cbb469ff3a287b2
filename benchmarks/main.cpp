#include <benchmarks/peers.hpp>
#include <benchmarks/program.hpp>
#include <benchmarks/report.hpp>
#include <benchmarks/scaling.hpp>

#include <cstdio>
#include <stdexcept>

namespace layout::bench {
namespace {

constexpr const char* usage = R"(Usage: layout-bench [FLAGS]

Times one-shot transposes on all cores, then on one, and verifies every result.

  --suites A,B       Default: general,squares,skinny,bytes1,bytes2,bytes4,bytes16,tensors,
                     batches,small,planning,scaling. Also: map, 800mb, 8gb; and LayoutRight to
                     LayoutLeft on rank3, rank4, rank5, rank6, cells, volumes; and pixels.
  --methods A,B      Of layout (in place), copy (layout's), sweep, tiled, c2r, r2c, cycles,
                     deep_copy, fftw, openblas, mkl, omatcopy (MKL's), hptt; or all. memcpy and
                     --peer always run. Default: all in the general suite, and layout, deep_copy
                     and fftw elsewhere. OpenBLAS, MKL and HPTT are found on LD_LIBRARY_PATH.
  --cases FILE       Runs the cases in FILE; see benchmarks/example-cases.txt.
  --element-bytes N  The element size for --cases. Default: 4.
  --nudge            Makes each extent of --cases one larger or smaller.
  --count N          Cases in each suite. Default: 8.
  --repeats N        Calls for each median. Default: 3.
  --seed N           Chooses the shapes. Default: 1.
  --scale X          Multiplies the bytes of the seeded arrays, but for small, 800mb and 8gb.
  --avx2             Forbids AVX-512 to layout.
  --plain            Gives layout the kernels of a build without Highway.
  --peer LIBRARY     Adds an out-of-place method; see benchmarks/peers.hpp.
  --csv FILE         Writes every measurement.
  --once             Skips the run on one thread.
  --about            Prints the versions, threads, kernels and peers, and times nothing.
  --verbose          Prints every case.
)";

std::vector<Method> methods_for(const Suite& suite, const Settings& settings) {
  std::vector<Method> known = kokkos_methods();
  for (const Method& peer : installed_peers()) known.push_back(peer);
  std::vector<std::string> wanted = settings.methods;
  if (wanted.empty()) wanted = {suite.name == "general" ? "all" : "layout", "deep_copy", "fftw"};

  std::vector<Method> methods;
  std::vector<std::string> found{"all"};
  for (const Method& method : known) {
    found.push_back(method.name);
    if (method.kind == Method::plain_copy || lists(wanted, "all") || lists(wanted, method.name)) {
      methods.push_back(method);
    }
  }
  for (const std::string& name : wanted) {
    if (!lists(found, name)) throw std::invalid_argument("method '" + name + "' is not available");
  }
  if (!settings.peer.empty()) methods.push_back(plugin_peer(settings.peer));
  return methods;
}

std::vector<Suite> suites_of(const Settings& settings) {
  std::vector<Suite> suites;
  for (const std::string& name : settings.suites) {
    if (name == "planning" || name == "scaling") continue;
    suites.push_back(make_suite(name, settings.count, settings.seed, settings.scale));
  }
  if (!settings.cases.empty()) {
    const Suite listed = read_suite(settings.cases, settings.element_bytes);
    suites.push_back(settings.nudge ? nudged(listed, settings.seed) : listed);
  }
  return suites;
}

}  // namespace
}  // namespace layout::bench

int main(int argc, char** argv) try {
  using namespace layout::bench;
  Settings settings = parse_settings(argc, argv, usage);
  if (settings.help) {
    std::fputs(usage, stdout);
    return 0;
  }
  if (settings.suites.empty() && settings.cases.empty()) {
    settings.suites = {"general", "squares", "skinny",  "bytes1", "bytes2",   "bytes4",
                       "bytes16", "tensors", "batches", "small",  "planning", "scaling"};
  }
  const std::vector<Suite> suites = suites_of(settings);
  on_all_threads_then_one(argv, settings, [&](Results& results) {
    if (settings.about) {
      print_about();
      return false;
    }
    for (const Suite& suite : suites) {
      report_suite(suite, methods_for(suite, settings), settings, results);
    }
    if (!is_rerun() && lists(settings.suites, "planning")) report_planning(settings);
    if (!is_rerun() && lists(settings.suites, "scaling")) report_scaling(settings);
    return !suites.empty();
  });
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "layout-bench: %s\n", error.what());
  return 1;
}
