#pragma once

#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/request/handover.hpp>
#include <layout/transpose/geometry/permutation.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace layout::mpi::detail {

using layout::detail::Permutation;

/// A change from one decomposition to another, as one rank sees it. Both must outlive this.
struct BoxRequest {
  enum class Kind { in_place, copy };

  /// Throws Refusal. The boxes of slabs are right by construction, and do not go through this.
  void check() const;

  /// In place, the axes travel in the source's order. In a copy they are the array's own.
  Handover handover() const;
  /// What takes the new box from the order in which it arrives to the order of `to`.
  Permutation reordering() const;

  std::string text() const;
  /// Differs between requests that differ, also in what `text` cuts short.
  std::uint64_t fingerprint() const;

  Kind kind;
  const Decomposition& from;
  const Decomposition& to;
  std::size_t element_bytes;
  Membership member;
};

}  // namespace layout::mpi::detail
