#pragma once

#include "common/workers.hpp"

#include <Kokkos_Core.hpp>

#include <string>
#include <vector>

namespace apps {

/// Keeps Kokkos initialised. Kokkos sees only the --kokkos- arguments, and its advice on thread
/// binding is turned off so that standard error holds the program's own messages alone.
class KokkosSession {
 public:
  KokkosSession(int argc, const char* const* argv) {
    std::vector<std::string> arguments{argv[0], "--kokkos-disable-warnings"};
    for (int i = 1; i < argc; ++i) {
      if (std::string(argv[i]).rfind("--kokkos-", 0) == 0) arguments.emplace_back(argv[i]);
    }
    int count = static_cast<int>(arguments.size());
    std::vector<char*> pointers(arguments.size() + 1, nullptr);
    for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = arguments[i].data();
    Kokkos::initialize(count, pointers.data());
  }

  KokkosSession(const KokkosSession&) = delete;
  KokkosSession& operator=(const KokkosSession&) = delete;
  ~KokkosSession() { Kokkos::finalize(); }
};

/// The threads of Kokkos's host execution space.
inline Workers host_workers() {
  using Host = Kokkos::DefaultHostExecutionSpace;
  const int count = static_cast<int>(Host().concurrency());
  return {count, [count](const std::function<void(int)>& job) {
            Kokkos::parallel_for("layout::apps::workers", Kokkos::RangePolicy<Host>(0, count),
                                 [&job](int worker) { job(worker); });
            Host().fence();
          }};
}

}  // namespace apps
