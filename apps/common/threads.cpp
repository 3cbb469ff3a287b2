#include "common/threads.hpp"

#include "common/memory_limits.hpp"
#include "common/numbers.hpp"
#include "common/program.hpp"

#include <pthread.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <thread>

namespace apps {
namespace {

// Kokkos 3 has tables of this many threads.
constexpr unsigned most_threads = 512;

// The rest of a limit is for the data.
constexpr double share_for_stacks = 0.25;

// Every version of Kokkos reads this, whereas its flag has changed its name.
constexpr const char* threads_variable = "KOKKOS_NUM_THREADS";

bool sets_threads(const std::string& argument) {
  return argument.rfind("--kokkos-threads=", 0) == 0 ||
         argument.rfind("--kokkos-num-threads=", 0) == 0;
}

// How many of `threads` have room for their stacks. The first has its own already.
int affordable(int threads, bool asked_for) {
  for (const MemoryLimit& limit : mapping_limits()) {
    const double most =
        1 + share_for_stacks * static_cast<double>(limit.free_bytes) / stack_bytes();
    if (threads <= most) continue;
    const std::string message = "using " + std::to_string(static_cast<int>(most)) + " of " +
                                std::to_string(threads) + " threads: each needs a stack, and " +
                                limit.describe();
    (asked_for ? log_warning : log_debug)(message);
    threads = static_cast<int>(most);
  }
  return threads;
}

}  // namespace

double stack_bytes() {
  std::size_t usual = 0;
  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_getstacksize(&attributes, &usual);
  ::pthread_attr_destroy(&attributes);
  const char* given = std::getenv("OMP_STACKSIZE");
  const std::string text = given != nullptr ? given : "";
  // OpenMP reads a bare number as KiB.
  const bool bare = text.find_first_not_of("0123456789 ") == std::string::npos;
  return std::max(static_cast<double>(parse_bytes(bare ? text + "K" : text).value_or(0)),
                  static_cast<double>(usual));
}

std::optional<int> parse_threads(const std::optional<std::string>& text) {
  if (!text) return std::nullopt;
  const std::int64_t most = std::max(most_threads, std::thread::hardware_concurrency());
  const std::int64_t threads = parse_count("--threads", *text, "4");
  if (threads < 1 || threads > most) {
    throw std::runtime_error("--threads '" + *text + "' is not from 1 to " + std::to_string(most));
  }
  return static_cast<int>(threads);
}

KokkosStart prepare_kokkos(int argc, const char* const* argv, std::optional<int> wanted,
                           int usual) {
  std::vector<std::string> arguments{argv[0], "--kokkos-disable-warnings"};
  if (const char* given = std::getenv(threads_variable)) usual = std::atoi(given);
  for (int i = 1; i < argc; ++i) {
    const std::string argument = argv[i];
    if (argument.rfind("--kokkos-", 0) == 0) arguments.push_back(argument);
    if (sets_threads(argument)) usual = std::atoi(argv[i] + argument.find('=') + 1);
  }
  const int threads = affordable(wanted.value_or(usual), wanted.has_value());
  if (!wanted && threads == usual) return {arguments, threads};
  ::setenv(threads_variable, std::to_string(threads).c_str(), 1);
  arguments.erase(std::remove_if(arguments.begin(), arguments.end(), sets_threads),
                  arguments.end());
  return {arguments, threads};
}

}  // namespace apps
