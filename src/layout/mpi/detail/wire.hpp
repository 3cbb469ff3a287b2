#pragma once

#include <layout/mpi/detail/tuning.hpp>

namespace layout::mpi::detail {

/// Carries messages. It is MPI, or the tests' model of MPI.
///
/// Messages are posted in a lane, and waited for together. Lanes 0 and 1 are one channel, and lanes
/// 2 and 3 another. Within a channel, those between two ranks arrive in order.
class Wire {
 public:
  static constexpr int lanes_per_channel = 2;
  static constexpr int lanes = 2 * lanes_per_channel;

  virtual ~Wire() = default;

  virtual void receive(int lane, int peer, void* data, Index bytes) = 0;
  virtual void send(int lane, int peer, const void* data, Index bytes) = 0;
  /// Returns when all messages of the lane have left or arrived.
  virtual void wait(int lane) = 0;
};

}  // namespace layout::mpi::detail
