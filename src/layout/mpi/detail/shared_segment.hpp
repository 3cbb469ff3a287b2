#pragma once

#include <layout/mpi/detail/tuning.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::mpi::detail {

/// Memory that one process writes and others on its machine read. Where that cannot be had, for
/// whatever reason, the segment is empty. Nothing throws, allocates or waits for another process.
///
/// MPI_Win_allocate_shared is collective, and so gives one rank no way to fail and carry on.
class SharedSegment {
 public:
  /// A random number, by which other processes find the segment. 0 is none.
  using Key = std::uint64_t;

  SharedSegment() = default;
  SharedSegment(const SharedSegment&) = delete;
  SharedSegment& operator=(const SharedSegment&) = delete;
  ~SharedSegment();

  /// An empty segment may do one of these two.
  void create(Index bytes);
  void attach(Key key);

  /// Of a segment that was created here, until `withdraw`.
  Key key() const { return key_; }
  /// Lets nobody else attach. The memory then goes when its last user does, even in a crash.
  void withdraw();

  std::byte* data() const { return data_; }

 private:
  void map(int file, Index bytes, int protection);

  Key key_ = 0;
  std::byte* data_ = nullptr;
  std::size_t bytes_ = 0;
};

}  // namespace layout::mpi::detail
