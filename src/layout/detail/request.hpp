#pragma once

#include <layout/detail/operand.hpp>
#include <layout/detail/shape.hpp>
#include <layout/options.hpp>
#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <cstddef>
#include <vector>

namespace layout::detail {

/// A checked request: where the elements lie, where they are to go, and by which route.
struct Request {
  enum class Kind {
    nothing,    ///< Every element is where it belongs.
    dense,      ///< Neither shape has gaps.
    with_gaps,  ///< They stay as they are if both shapes have the same places.
  };

  Kind kind = Kind::nothing;
  Shape from;
  Shape to;
  AxisOrder axes{};          ///< Axis k of `to` is axis axes[k] of `from`.
  std::size_t capacity = 0;  ///< The elements that a request with gaps may overwrite.

  bool moves() const { return kind != Kind::nothing; }
};

/// The request that permutes the operand by `axes` and stores it in `order`. Order::strided keeps
/// the operand's own order of strides. Allocates nothing unless it throws layout::Error.
Request checked_request(const Operand& operand, const AxisOrder& axes, Order order,
                        const Options& options);

/// The request that gives the operand the strides of `target`. Throws layout::Error.
Request checked_request(const Operand& operand, const Shape& target, const Options& options);

/// Throws layout::Error when the operand has or spans more bytes than an Index can count.
void check_size(const Operand& operand);

/// Throws layout::Error when a call would touch a null pointer.
void check_data(const Operand& operand, bool touched, const void* data);

/// The request that puts every element back.
Request reversed(const Request& request);

/// The request between the packed forms of both shapes, as the planner wants it.
Permutation permutation_of(const Request& request);

/// The same for the raw memory in operand.raw_extents. Throws layout::Error.
Permutation checked_permutation(const Operand& operand, std::size_t element_bytes,
                                const std::vector<int>& axes);

/// The copy that takes axis axes[k] of `from` to axis k of `to`.
StridedCopy copy_between(const Shape& from, const Shape& to, const AxisOrder& axes);

}  // namespace layout::detail
