#pragma once

#include <layout/transpose/algorithm.hpp>

#include <cstddef>
#include <cstdint>

namespace layout {

struct Options {
  Algorithm algorithm = Algorithm::automatic;

  /// Hard cap in bytes on all extra memory. SIZE_MAX means no cap; 0 allows none at all.
  std::size_t workspace_limit = SIZE_MAX;

  /// The gaps between the View's elements are padding that may be overwritten. A call that needs
  /// them out of its way packs its result at the start of the same memory.
  bool overwrite_gaps = false;
};

}  // namespace layout
