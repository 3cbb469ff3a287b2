#pragma once

#include <layout/transpose/algorithm.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::mpi {

/// Options belong to the rank. Only `agree_each_run` has to be the same everywhere.
struct Options {
  /// The method for the local permutations.
  Algorithm algorithm = Algorithm::automatic;
  /// A hard cap in bytes on this rank's extra memory, MPI's own aside. SIZE_MAX means no cap: the
  /// rank then stays within 5% of its capacity or 2 MiB, whichever is more, unless it has very many
  /// peers.
  std::size_t workspace_limit = SIZE_MAX;
  /// MPI may be handed device pointers. Otherwise messages are staged through host memory.
  bool gpu_aware = false;
  /// Data in host memory may reach ranks on the same machine through shared buffers, which saves a
  /// copy. Otherwise all data travels in messages of MPI.
  bool shared_memory = true;
  /// Each `run` of a plan checks its arguments on all ranks, which throw alike. If false, a run
  /// waits for its peers only, and a rank that passes a wrong View throws alone.
  bool agree_each_run = true;
};

/// What one rank sends to the other ranks in one run.
struct Traffic {
  /// What two ranks share travels in this many parts at most. In place, the same on all ranks.
  std::size_t phases = 0;
  std::size_t messages = 0;
  std::size_t bytes = 0;
};

}  // namespace layout::mpi
