#pragma once

#include <layout/mpi/detail/schedule.hpp>
#include <layout/mpi/distribution.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace layout::mpi::detail {

using layout::detail::Refusal;

/// A permutation of one rank's own memory: new axis k is old axis axes[k].
struct LocalPermutation {
  std::vector<std::size_t> extents;
  std::vector<int> axes;
  std::size_t element_bytes = 0;

  bool moves_data() const;
  /// The matrix, if this is the transpose of one whose rows have `row_bytes`.
  std::optional<layout::detail::Step> as_matrix(Index row_bytes) const;
};

/// A checked Redistribution with its defaults filled in, and its three stages:
/// bring the split axis to the front, exchange blocks, put the axes in their final order.
class Request {
 public:
  /// Throws Refusal.
  Request(const Redistribution& change, std::size_t element_bytes, int ranks);

  Slabs slabs(int rank) const;

  /// False when every rank keeps its own elements, and `after_exchange` is all there is to do.
  bool needs_exchange() const;
  LocalPermutation before_exchange(int rank) const;
  Blocks blocks() const;
  LocalPermutation after_exchange(int rank) const;

  std::string text() const;
  /// Differs between requests that differ, also in details that `text` cuts short.
  std::uint64_t fingerprint() const;

 private:
  std::vector<int> exchange_order() const;

  Redistribution change_;
  std::size_t element_bytes_;
};

/// `change` with `from`, `to` and a full list of `axes` all in [0, rank). Throws Refusal.
Redistribution with_checked_axes(Redistribution change);

std::vector<std::size_t> reordered(const std::vector<std::size_t>& extents,
                                   const std::vector<int>& axes);

/// The message of a layout::Error. `label` is empty where there is no View.
std::string error_text(const char* call, const std::string& label, const Redistribution& change,
                       const char* cause);

}  // namespace layout::mpi::detail
