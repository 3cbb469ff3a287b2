#pragma once

#include <layout/mpi/detail/handover.hpp>
#include <layout/mpi/detail/local_permutation.hpp>

#include <cstddef>
#include <optional>

namespace layout::mpi::detail {

/// One rank's part in a redistribution in place, be it of slabs or of boxes. During the exchange
/// all ranks store their axes in the same order.
struct Stages {
  LocalPermutation before;
  /// Empty on a rank that has no peers.
  std::optional<Handover> handover;
  LocalPermutation after;
  /// The elements of storage.
  std::size_t capacity = 0;
  /// Whether any rank may have peers. The same on all of them.
  bool exchanges = false;
  /// Slabs send all their data as messages, and may exceed the default workspace for the sake of
  /// speed. Boxes exceed it only when they must.
  bool of_slabs = false;
};

}  // namespace layout::mpi::detail
