#pragma once

#include <layout/mpi/detail/tuning.hpp>

namespace layout::mpi::detail {

/// Carries messages. It is MPI, or the tests' model of MPI.
///
/// Messages are posted in a group, and waited for together. Groups 0 and 1 share one tag, and
/// groups 2 and 3 another. Messages with the same tag between two ranks arrive in order.
class Wire {
 public:
  static constexpr int groups_per_tag = 2;
  static constexpr int groups = 2 * groups_per_tag;

  virtual ~Wire() = default;

  virtual void receive(int group, int peer, void* data, Index bytes) = 0;
  virtual void send(int group, int peer, const void* data, Index bytes) = 0;
  /// Returns when all messages of the group have left or arrived.
  virtual void wait(int group) = 0;
};

}  // namespace layout::mpi::detail
