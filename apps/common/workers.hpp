#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>

namespace apps {

/// Host threads, lent to code that does not include Kokkos. See host_workers().
struct Workers {
  int count = 1;

  /// Calls its argument once for each worker's index, in parallel.
  std::function<void(const std::function<void(int)>&)> launch = [](const auto& job) { job(0); };

  /// Calls `job(worker, first, size)` on chunks that cover [0, total). Workers take the next chunk
  /// as they come free. The first exception ends the work and is rethrown here.
  template <class Job>
  void for_each_chunk(std::int64_t total, std::int64_t chunk, const Job& job) const {
    if (total <= chunk) {
      if (total > 0) job(0, std::int64_t{0}, total);
      return;
    }
    std::atomic<std::int64_t> next{0};
    std::atomic<bool> failed{false};
    std::exception_ptr failure;
    launch([&](int worker) {
      try {
        for (std::int64_t first = 0; !failed && (first = next.fetch_add(chunk)) < total;) {
          job(worker, first, std::min(chunk, total - first));
        }
      } catch (...) {
        if (!failed.exchange(true)) failure = std::current_exception();
      }
    });
    if (failure) std::rethrow_exception(failure);
  }
};

}  // namespace apps
