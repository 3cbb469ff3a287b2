#pragma once

#include <layout/transpose/algorithm.hpp>

#include <cstddef>
#include <cstdint>

namespace layout {

struct Options {
  Algorithm algorithm = Algorithm::automatic;

  /// Hard cap in bytes on the workspace. SIZE_MAX leaves the choice to the library; 0 allows none.
  std::size_t workspace_limit = SIZE_MAX;

  /// The gaps between the View's elements are padding that may be overwritten. A call that needs
  /// them out of its way packs its result at the start of the same memory.
  bool overwrite_gaps = false;

  /// The number of elements from `data()` on that are the caller's own, where that is more than the
  /// View spans. A call with `overwrite_gaps` may write to any of them.
  std::size_t capacity = 0;

  /// Refuses an in-place call on a managed View whose allocation has other handles, which would go
  /// stale.
  bool require_sole_handle = false;
};

}  // namespace layout
