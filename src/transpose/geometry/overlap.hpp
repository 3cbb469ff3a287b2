#pragma once
// Whether elements of a strided copy share bytes. Arrays that interleave without touching do not.
// Strides so irregular that the search would take too long count as overlapping.

#include <layout/transpose/geometry/strided_copy.hpp>

#include <cstddef>

namespace layout::detail {

/// Whether two indices share bytes of the destination.
bool overlaps_itself(const StridedCopy& copy);

/// Whether a byte of the source is also one of the destination.
bool sides_overlap(const StridedCopy& copy, const std::byte* to, const std::byte* from);

}  // namespace layout::detail
