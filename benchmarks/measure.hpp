#pragma once

#include <benchmarks/method.hpp>
#include <benchmarks/timing.hpp>

namespace layout::bench {

struct Measurement {
  double seconds;
  /// The peak rise of resident memory, plus the second array of a method that needs one.
  double extra_bytes;
};

/// Watches the resident memory of this process from now on.
class PeakMemory {
 public:
  PeakMemory();

  /// How far its peak has been above its size at the start, in bytes.
  double rise() const;

 private:
  std::int64_t start_;
};

/// For each method, the median of `repeats` one-shot calls on arrays whose pages are already
/// mapped. The methods take turns. Throws std::runtime_error on any wrong result.
std::vector<Measurement> measure(const Case& c, const std::vector<Method>& methods, int repeats);

}  // namespace layout::bench
