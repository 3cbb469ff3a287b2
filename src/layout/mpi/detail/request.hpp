#pragma once

#include <layout/mpi/detail/stages.hpp>
#include <layout/mpi/distribution.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace layout::mpi::detail {

using layout::detail::Refusal;

/// A checked Redistribution with its defaults filled in, and its three stages:
/// bring the split axis to the front, exchange pieces, put the axes in their final order.
class Request {
 public:
  /// Throws Refusal.
  Request(const Redistribution& change, std::size_t element_bytes, int ranks);

  Slabs slabs(int rank) const;

  Stages stages(int rank) const;

  std::string text() const;
  /// Differs between requests that differ, also in details that `text` cuts short.
  std::uint64_t fingerprint() const;

 private:
  /// False when every rank keeps its own elements, and `after_exchange` is all there is to do.
  bool needs_exchange() const;
  std::vector<int> exchange_order() const;
  Handover handover(int rank) const;
  LocalPermutation after_exchange(int rank, bool traded) const;

  Redistribution change_;
  std::size_t element_bytes_;
};

/// `change` with `from`, `to` and a full list of `axes` all in [0, rank). Throws Refusal.
Redistribution with_checked_axes(Redistribution change);

/// The message of a layout::Error. `label` is empty where there is no View.
std::string error_text(const char* call, const std::string& label, const Redistribution& change,
                       const char* cause);

}  // namespace layout::mpi::detail
