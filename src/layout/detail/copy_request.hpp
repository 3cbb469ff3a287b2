#pragma once

#include <layout/detail/operand.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <cstddef>

namespace layout::detail {

/// Throws layout::Error unless axis k of `to` has the extent of axis axes[k] of `from`. With
/// `same_origins`, their index ranges must agree too.
void check_extents(const Operand& to, const Operand& from, const AxisOrder& axes,
                   bool same_origins);

/// The copy that makes axis k of `to` from axis axes[k] of `from`. Throws layout::Error.
StridedCopy checked_copy(const Operand& to, const Operand& from, const AxisOrder& axes,
                         bool same_origins);

/// Whether every element has the same address on both sides.
bool is_onto_itself(const StridedCopy& copy, const std::byte* to_data, const std::byte* from_data);

/// Throws layout::Error for a null pointer, or for arrays that share bytes and are not `the_same`.
/// `only_moves` says that the copy leaves the values as they are, as the calls in place do.
void check_pointers(const StridedCopy& copy, const Operand& to, const std::byte* to_data,
                    const Operand& from, const std::byte* from_data, bool the_same,
                    bool only_moves);

/// Throws layout::Error unless the operand has the shape that a plan was made for.
void check_planned(const Operand& operand, const Shape& planned);

}  // namespace layout::detail
