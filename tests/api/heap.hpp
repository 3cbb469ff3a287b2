#pragma once
// Watches the C heap, beneath both operator new and Kokkos. Needs glibc.

#include <cstddef>
#include <cstdint>

namespace layout::test {

/// Counts from construction on. One may exist at a time.
class HeapWatch {
 public:
  /// Requests for more than `largest` bytes fail.
  explicit HeapWatch(std::size_t largest = SIZE_MAX);
  ~HeapWatch();

  static std::int64_t peak_bytes();
};

}  // namespace layout::test
