#include <benchmarks/method.hpp>
#include <benchmarks/peers.hpp>
#include <benchmarks/program.hpp>
#include <layout/transpose/host/simd/instruction_sets.hpp>

#include <layout/version.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace layout::bench {
namespace {

constexpr const char* rerun_variable = "LAYOUT_BENCH_RERUN";

void choose_kernels(const Settings& settings) {
  namespace host = detail::host;
  const host::Kernels* avx2 = host::highway_kernels(host::InstructionSet::avx2);
  if (settings.avx2 && avx2 != nullptr &&
      host::widest_instruction_set() > host::InstructionSet::avx2) {
    host::kernels() = avx2;
  }
  if (settings.plain) host::kernels() = &host::plain_kernels;
}

}  // namespace

bool is_rerun() {
  return std::getenv(rerun_variable) != nullptr;
}

void print_about() {
  std::printf("layout: %d.%d.%d\n", LAYOUT_VERSION_MAJOR, LAYOUT_VERSION_MINOR,
              LAYOUT_VERSION_PATCH);
  std::printf("kernels: %s\nKokkos: %s\nthreads: %d\n", detail::host::kernels()->name,
              kokkos_version().c_str(), thread_count());
#ifdef __clang__
  std::printf("compiler: %s\n", __VERSION__);
#else
  std::printf("compiler: GCC %s\n", __VERSION__);
#endif
  for (const auto& [peer, version] : peer_versions()) {
    std::printf("%s: %s\n", peer.c_str(), version.c_str());
  }
}

void on_all_threads_then_one(char** argv, const Settings& settings,
                             const std::function<bool(Results&)>& body) {
  {
    Results results(settings.csv, is_rerun());
    choose_kernels(settings);
    const auto kokkos = start_kokkos();
    if (!body(results) || is_rerun() || settings.once || thread_count() == 1) return;
  }
  // Threading libraries read their thread count once, so the run on one thread is a new process.
  for (const char* name : {rerun_variable, "OMP_NUM_THREADS", "KOKKOS_NUM_THREADS"}) {
    setenv(name, "1", 1);
  }
  std::fflush(stdout);
  execvp(argv[0], argv);
  throw std::runtime_error("could not start the run on one thread");
}

}  // namespace layout::bench
