#pragma once

#include <layout/detail/operand.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <cstddef>

namespace layout::detail {

/// The copy that makes axis k of `to` from axis axes[k] of `from`. With `same_origins`, their index
/// ranges must agree too. Throws layout::Error.
StridedCopy checked_copy(const Operand& to, const Operand& from, const AxisOrder& axes,
                         bool same_origins);

/// Whether every element has the same address on both sides.
bool is_onto_itself(const StridedCopy& copy, const std::byte* to_data, const std::byte* from_data);

/// Throws layout::Error for a null pointer, or for arrays that share bytes and are not `the_same`.
void check_pointers(const StridedCopy& copy, const Operand& to, const std::byte* to_data,
                    const Operand& from, const std::byte* from_data, bool the_same);

/// Throws layout::Error unless the operand has the shape that a plan was made for.
void check_planned(const Operand& operand, const Shape& planned);

}  // namespace layout::detail
