#pragma once
// Other shapes for elements that stay where they are.

#include <layout/detail/operand.hpp>
#include <layout/detail/shape.hpp>

#include <cstdint>
#include <initializer_list>

namespace layout::detail {

/// The shape that reaches the same elements with the indices in reverse order.
Shape with_reversed_indices(const Shape& shape);

/// The operand's elements under these extents, of which one may be -1. Throws layout::Error.
Shape reshaped(const Operand& operand, std::initializer_list<std::int64_t> extents);

}  // namespace layout::detail
