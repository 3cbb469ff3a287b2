#pragma once

#include <layout/transpose/host/conversion.hpp>
#include <layout/transpose/host/simd/simd.hpp>

namespace layout::detail::host {

/// A copy as plain nested loops, with no scratch and no tables. It serves where registers have
/// nothing to transpose: the order stays, the elements of one side lie apart, or there are too
/// few to repay a plan.
class LoopCopy {
 public:
  /// With `from_memory`, the arrays do not fit the caches.
  LoopCopy(const StridedCopy& copy, const Conversion& each, bool from_memory);

  /// Makes one of `parts` parts of the copy.
  void run(std::byte* to, const std::byte* from, int part, int parts) const;

 private:
  void copy_line(std::byte* to, const std::byte* from, const Axis& line, Lookahead& none) const;
  void prefetch_after(const std::byte* first, Index Axis::*stride, Index count, Index turn) const;

  Conversion each_;
  Index from_bytes_;  ///< Without a conversion, of a short run that both sides share.
  Index to_bytes_;
  Axis line_{1, 0, 0};  ///< The innermost loop, the next, and the rest.
  Axis lines_{1, 0, 0};
  Axes outer_;
  bool prefetches_ = false;
  Index stretch_ = 1;  ///< So much of the innermost loop is done for one turn of the next.
};

/// Whether a transpose in registers would gain nothing over loops.
bool suits_loops(const StridedCopy& copy, const Conversion& each);

}  // namespace layout::detail::host
