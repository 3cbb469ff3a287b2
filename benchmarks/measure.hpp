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

/// The arrays of one case, with their pages already mapped.
class Arena {
 public:
  explicit Arena(Case c);

  /// The median of `repeats` one-shot calls, each on freshly written input and each verified.
  /// Throws std::runtime_error on a wrong result.
  Measurement measure(const Method& method, int repeats);

 private:
  Case case_;
  std::shared_ptr<std::byte> array_;
  std::shared_ptr<std::byte> output_;
};

}  // namespace layout::bench
