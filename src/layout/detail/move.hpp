#pragma once

#include <layout/detail/shape.hpp>
#include <layout/detail/subject.hpp>
#include <layout/options.hpp>
#include <layout/planner/permutation.hpp>
#include <layout/transpose/gaps/geometry.hpp>

#include <cstddef>
#include <vector>

namespace layout::detail {

/// A checked request: where the elements lie, where they are to go, and by which route.
struct Move {
  enum class Kind {
    nothing,       ///< Every element is where it belongs.
    dense,         ///< Neither shape has gaps.
    swap_squares,  ///< Two axes of equal extent trade places; the gaps stay as they are.
    close_gaps,    ///< `from` is packed first.
    open_gaps,     ///< The packed result is spread out to `to` last.
  };

  Kind kind = Kind::nothing;
  Shape from;
  Shape to;
  AxisOrder axes{};  ///< Axis k of `to` is axis axes[k] of `from`.
};

/// The move that permutes the subject by `axes` and stores it in `order`. Order::strided keeps the
/// subject's own order of strides. Allocates nothing unless it throws layout::Error.
Move checked_move(const Subject& subject, const AxisOrder& axes, Order order,
                  const Options& options);

/// Throws layout::Error when the subject has more bytes than an Index can count.
void check_size(const Subject& subject);

/// Throws layout::Error when the move would touch a null pointer.
void check_data(const Subject& subject, Move::Kind kind, const void* data);

/// The move that puts every element back.
Move reversed(const Move& move);

/// The move between the packed forms of both shapes, as the planner wants it.
Permutation permutation_of(const Move& move);

/// The same for the raw memory in subject.raw_extents. Throws layout::Error.
Permutation checked_permutation(const Subject& subject, std::size_t element_bytes,
                                const std::vector<int>& axes);

Runs runs_of(const Shape& shape);
Squares squares_of(const Move& move);

}  // namespace layout::detail
