#pragma once

#include <layout/transpose/algorithm.hpp>
#include <layout/transpose/refusal.hpp>
#include <layout/transpose/step.hpp>
#include <layout/transpose/workspace.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <string>
#include <vector>

namespace layout::detail {

/// Runs a chain of steps by row and column shuffles, or by cycle following when those do not fit.
template <class ExecutionSpace>
class TeamEngine {
 public:
  TeamEngine(const ExecutionSpace& space, const std::vector<Step>& chain, Algorithm algorithm,
             std::size_t preferred_bytes, std::size_t limit_bytes)
      : chain_(chain) {
    if (algorithm == Algorithm::cycles) return;
    for (const Step& step : chain) {
      line_ = std::max(line_, std::max(step.rows, step.cols) * step.inner_bytes);
    }
    const auto line = static_cast<std::size_t>(line_);
    if (line == 0) return;
    const std::size_t budget = std::min(preferred_bytes, limit_bytes);
    workers_ = static_cast<Index>(std::min<std::size_t>(space.concurrency(), budget / line));
    if (workers_ == 0 && algorithm != Algorithm::automatic) {
      if (line > limit_bytes) {
        throw Refusal("the chosen algorithm needs " + std::to_string(line) +
                      " bytes of workspace. Raise Options::workspace_limit, or use "
                      "Algorithm::automatic.");
      }
      workers_ = 1;
    }
    workspace_ = Workspace<ExecutionSpace>(space, static_cast<std::size_t>(workers_) * line);
  }

  std::size_t workspace_bytes() const { return workspace_.size(); }

  std::string describe() const {
    std::string text;
    for (const Step& step : chain_) {
      text += std::to_string(step.batch) + " x (" + std::to_string(step.rows) + " x " +
              std::to_string(step.cols) + "): " + (workers_ > 0 ? "c2r\n" : "cycles\n");
    }
    return text;
  }

  void run(const ExecutionSpace& space, std::byte* data) {
    for (const Step& step : chain_) {
      if (step.bytes() == 0) continue;
      workers_ > 0 ? shuffle(space, step, data) : follow_cycles(space, step, data);
    }
  }

 private:
  using Range = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>>;

  void shuffle(const ExecutionSpace& space, const Step& step, std::byte* data) const {
    const Index m = step.rows, n = step.cols, c = std::gcd(m, n), a = m / c, b = n / c;
    const Index size = step.inner_bytes;
    const auto bytes = static_cast<std::size_t>(size);
    for (int pass = c > 1 ? 0 : 1; pass < 3; ++pass) {
      const Index lines = pass == 1 ? m : n, length = pass == 1 ? n : m;
      const Index across = pass == 1 ? n : 1, along = pass == 1 ? 1 : n;
      Kokkos::parallel_for("layout::shuffle", Range(space, 0, workers_), [&](Index worker) {
        std::byte* held = workspace_.data() + worker * line_;
        for (Index item = worker; item < step.batch * lines; item += workers_) {
          const Index line = item % lines;
          std::byte* first = data + (item / lines * m * n + line * across) * size;
          for (Index k = 0; k < length; ++k) {
            const Index to = pass == 1 ? ((line + k / b) % m + k * m) % n : k;
            const Index from = pass == 1   ? k
                               : pass == 0 ? (k + line / b) % m
                                           : (line + k * n - k / a) % m;
            std::memcpy(held + to * size, first + from * along * size, bytes);
          }
          for (Index k = 0; k < length; ++k) {
            std::memcpy(first + k * along * size, held + k * size, bytes);
          }
        }
      });
    }
  }

  static void follow_cycles(const ExecutionSpace& space, const Step& step, std::byte* data) {
    const Index count = step.rows * step.cols, size = step.inner_bytes;
    Kokkos::parallel_for("layout::cycles", Range(space, 0, step.batch * count), [&](Index item) {
      const auto source = [&](Index at) { return at % step.rows * step.cols + at / step.rows; };
      const Index start = item % count;
      Index at = source(start);
      while (at > start) at = source(at);
      if (at < start) return;
      std::byte* matrix = data + (item - start) * size;
      for (Index next = source(at); next != start; at = next, next = source(at)) {
        std::swap_ranges(matrix + at * size, matrix + (at + 1) * size, matrix + next * size);
      }
    });
  }

  std::vector<Step> chain_;
  Index line_ = 0;
  Index workers_ = 0;
  Workspace<ExecutionSpace> workspace_;
};

}  // namespace layout::detail
