#include <benchmarks/peers.hpp>
#include <benchmarks/report.hpp>
#include <benchmarks/scaling.hpp>
#include <layout/transpose/host/simd/instruction_sets.hpp>

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

namespace layout::bench {
namespace {

/// Set for the second run, on one thread.
constexpr const char* rerun_variable = "LAYOUT_BENCH_RERUN";

bool lists(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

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

/// Returns the number of threads that it ran on.
int run(const Settings& settings) {
  std::vector<Suite> suites;
  for (const std::string& name : settings.suites) {
    if (name == "planning" || name == "scaling") continue;
    suites.push_back(make_suite(name, settings.count, settings.seed));
  }
  if (!settings.cases.empty()) {
    const Suite listed = read_suite(settings.cases, settings.element_bytes);
    suites.push_back(settings.nudge ? nudged(listed, settings.seed) : listed);
  }

  const bool rerun = std::getenv(rerun_variable) != nullptr;
  std::ofstream csv;
  if (!settings.csv.empty()) {
    csv.open(settings.csv, rerun ? std::ios::app : std::ios::trunc);
    if (!csv) throw std::invalid_argument("cannot write '" + settings.csv + "'");
    if (!rerun) csv << csv_header;
  }
  namespace host = detail::host;
  const host::Kernels* avx2 = host::highway_kernels(host::InstructionSet::avx2);
  if (settings.avx2 && avx2 != nullptr &&
      host::widest_instruction_set() > host::InstructionSet::avx2) {
    host::kernels() = avx2;
  }
  if (settings.plain) host::kernels() = &host::plain_kernels;

  const auto kokkos = start_kokkos();
  for (const Suite& suite : suites)
    report_suite(suite, methods_for(suite, settings), settings, csv);
  if (!rerun && lists(settings.suites, "planning")) report_planning(settings);
  if (!rerun && lists(settings.suites, "scaling")) report_scaling(settings);
  return rerun || suites.empty() ? 1 : thread_count();
}

/// Threading libraries read their thread count once, so the run on one thread is a new process.
void rerun_on_one_thread(char** argv) {
  for (const char* name : {rerun_variable, "OMP_NUM_THREADS", "KOKKOS_NUM_THREADS"}) {
    setenv(name, "1", 1);
  }
  std::fflush(stdout);
  execvp(argv[0], argv);
  throw std::runtime_error("could not start the run on one thread");
}

}  // namespace
}  // namespace layout::bench

int main(int argc, char** argv) try {
  using namespace layout::bench;
  const Settings settings = parse_settings(argc, argv);
  if (settings.help) {
    std::fputs(usage, stdout);
  } else if (run(settings) > 1 && !settings.once) {
    rerun_on_one_thread(argv);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "layout-bench: %s\n", error.what());
  return 1;
}
