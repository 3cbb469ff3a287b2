#include <bindings/common/pool.hpp>
#include <bindings/common/threads.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <thread>
#include <vector>

// Null unless the program has an OpenMP runtime.
extern "C" {
__attribute__((weak)) int omp_get_num_places();
__attribute__((weak)) int omp_get_place_num_procs(int place);
__attribute__((weak)) void omp_get_place_proc_ids(int place, int* ids);
}

namespace layout::detail::bindings {
namespace {

constexpr int most_threads = 4096;

/// The first number of OMP_NUM_THREADS, or zero.
int threads_in_environment() noexcept {
  const char* text = std::getenv("OMP_NUM_THREADS");
  const long count = text != nullptr ? std::strtol(text, nullptr, 10) : 0;
  return static_cast<int>(std::clamp<long>(count, 0, most_threads));
}

// Read on loading, as OpenMP does: getenv is not safe while another thread may call setenv.
const int environment_threads = threads_in_environment();
const bool openmp_may_bind =
    std::getenv("OMP_PROC_BIND") != nullptr || std::getenv("OMP_PLACES") != nullptr;
std::atomic<int> chosen_threads{0};

/// OpenMP binds even the main thread to one place. Only its list of places still tells which cores
/// the process was given.
void add_openmp_places(cpu_set_t& cores) {
  if (!openmp_may_bind || omp_get_num_places == nullptr) return;
  std::vector<int> ids;
  for (int place = 0; place < omp_get_num_places(); ++place) {
    ids.resize(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) CPU_SET(id, &cores);
  }
}

/// Empty when the system does not tell.
cpu_set_t cores_of_process() {
  cpu_set_t cores{};
  for (const pid_t thread : {getpid(), pid_t{0}}) {  // The main thread, and the calling one.
    cpu_set_t allowed{};
    if (sched_getaffinity(thread, sizeof allowed, &allowed) == 0) CPU_OR(&cores, &cores, &allowed);
  }
  add_openmp_places(cores);
  return cores;
}

}  // namespace

void set_thread_count(Index count) {
  if (count < 0 || count > most_threads) {
    throw Refusal("cannot use " + std::to_string(count) + " threads. Pass a count from 1 to " +
                  std::to_string(most_threads) + ", or 0 for the default.");
  }
  chosen_threads = static_cast<int>(count);
}

Crew Crew::full() {
  Crew crew;
  crew.cores_ = cores_of_process();
  crew.size_ = chosen_threads;
  if (crew.size_ == 0) crew.size_ = environment_threads;
  if (crew.size_ == 0) crew.size_ = CPU_COUNT(&crew.cores_);
  if (crew.size_ == 0) crew.size_ = std::max(1, int(std::thread::hardware_concurrency()));
  return crew;
}

void Crew::launch(const void* crew, const std::string& /*label*/, int count, Workers::Task task) {
  run_in_pool(count, task, static_cast<const Crew*>(crew)->cores_);
}

}  // namespace layout::detail::bindings
