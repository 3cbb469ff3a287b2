#include <bindings/common/pool.hpp>
#include <bindings/common/threads.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <thread>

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
std::atomic<int> chosen_threads{0};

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
  crew.cores_ = Cores::of_process();
  crew.size_ = chosen_threads;
  if (crew.size_ == 0) crew.size_ = environment_threads;
  if (crew.size_ == 0) crew.size_ = crew.cores_.count();
  if (crew.size_ == 0) crew.size_ = std::max(1, int(std::thread::hardware_concurrency()));
  return crew;
}

Crew Crew::at_most(Index count) {
  if (count <= 1) return {};
  Crew crew = full();
  crew.size_ = static_cast<int>(std::min<Index>(crew.size_, count));
  return crew;
}

void Crew::launch(const void* crew, const std::string& /*label*/, int count, Workers::Task task) {
  run_in_pool(count, task, static_cast<const Crew*>(crew)->cores_);
}

}  // namespace layout::detail::bindings
