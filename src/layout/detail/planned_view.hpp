#pragma once

#include <layout/detail/move.hpp>
#include <layout/detail/subject.hpp>
#include <layout/options.hpp>

#include <cstddef>
#include <optional>
#include <vector>

namespace layout::detail {

/// Remembers what a plan was made for, and tells whether a View is like it.
class PlannedView {
 public:
  PlannedView(const Move& move, const Options& options);

  /// For the raw memory in subject.raw_extents. Throws layout::Error.
  PlannedView(const Subject& subject, std::size_t element_bytes, const std::vector<int>& axes);

  const std::vector<std::size_t>& extents() const { return extents_; }

  /// The subject's own form of the planned move. Allocates nothing unless it throws layout::Error.
  Move match(const Subject& subject) const;

 private:
  std::vector<std::size_t> extents_;
  Options options_;
  std::optional<Move> move_;  ///< Absent when no View can have the planned shape.
};

}  // namespace layout::detail
