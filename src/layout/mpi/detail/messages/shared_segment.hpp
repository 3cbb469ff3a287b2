#pragma once

#include <layout/mpi/detail/tuning.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::mpi::detail {

/// Memory that one process writes and others on its machine read. Where that cannot be had, for
/// whatever reason, the segment is empty. Nothing throws, allocates or waits for another process.
///
/// It is a file of memfd_create, which lies in no folder. So it takes none of the room in /dev/shm
/// that MPI needs, and Linux frees it when its last user ends, however that happens.
/// MPI_Win_allocate_shared has neither virtue, and gives one rank no way to fail and carry on.
class SharedSegment {
 public:
  /// Other processes open /proc/`process`/fd/`file`. On another machine or in another container
  /// that may be anything, so they first check that its name has the random `token`.
  struct Key {
    int process = 0;
    int file = -1;
    std::uint64_t token = 0;
  };

  SharedSegment() = default;
  SharedSegment(const SharedSegment&) = delete;
  SharedSegment& operator=(const SharedSegment&) = delete;
  ~SharedSegment();

  /// An empty segment may do one of these two. The key of an empty one attaches nothing.
  Key create(Index bytes);
  void attach(const Key& key);
  /// Closes the file, so that a plan holds no descriptor. Nobody else can attach afterwards.
  void withdraw();

  std::byte* data() const { return data_; }

 private:
  void map(Index bytes, int protection);

  std::byte* data_ = nullptr;
  std::size_t bytes_ = 0;
  int file_ = -1;
};

}  // namespace layout::mpi::detail
