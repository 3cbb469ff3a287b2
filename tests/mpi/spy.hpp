#pragma once
// Watches the library from outside: its messages through MPI's profiling interface, and its
// memory through the global operator new.

#include <mpi.h>

#include <cstddef>

namespace layout::test {

struct Messages {
  std::size_t sent = 0;
  std::size_t sent_bytes = 0;
  /// Calls of MPI_Allreduce, and of MPI_Waitall.
  std::size_t reductions = 0;
  std::size_t waits = 0;
  /// Bit r is set once a message has gone to rank r.
  unsigned receivers = 0;
  /// Of sends and receives whose buffer lay in [watched_begin, watched_end).
  std::size_t in_watched_memory = 0;
  const std::byte* watched_begin = nullptr;
  const std::byte* watched_end = nullptr;
  void (*before_send)() = nullptr;
};

struct Heap {
  std::size_t allocations = 0;
  std::ptrdiff_t bytes = 0;
  std::ptrdiff_t peak_bytes = 0;
  /// Allocations fail from this one on, counted by `allocations`.
  std::size_t first_to_fail = ~std::size_t{0};
  /// How many fail before memory is back.
  std::size_t failures_left = 0;
};

/// Assign {} to start counting afresh.
extern Messages messages;
extern thread_local Heap heap;

int rank_in(MPI_Comm comm);
int size_of(MPI_Comm comm);

}  // namespace layout::test
