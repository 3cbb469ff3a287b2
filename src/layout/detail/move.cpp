#include <layout/detail/move.hpp>

#include <layout/detail/axes.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail {
namespace {

static_assert(max_strided_axes >= max_rank);

constexpr const char* too_large =
    "is larger than any memory: its size in bytes overflows 63 bits. Check its extents.";

AxisOrder inverse(const AxisOrder& axes, int rank) {
  AxisOrder result{};
  for (int k = 0; k < rank; ++k) result[axes[k]] = k;
  return result;
}

/// The number of axes longer than 1 that change place, or -1 when some extent changes.
int moved_axes(const Move& move) {
  int moved = 0;
  for (int k = 0; k < move.from.rank; ++k) {
    if (move.to.extents[k] != move.from.extents[k]) return -1;
    if (move.axes[k] != k && move.from.extents[k] > 1) ++moved;
  }
  return moved;
}

/// Whether the packed forms of both shapes hold the elements in the same sequence.
bool keeps_sequence(const Move& move, const Shape& packed_from) {
  for (int k = 0; k < move.to.rank; ++k) {
    if (move.to.extents[k] > 1 && move.to.strides[k] != packed_from.strides[move.axes[k]]) {
      return false;
    }
  }
  return true;
}

void route_around_gaps(const Subject& subject, const Options& options, Move& move) {
  if (!span_fits(move.from)) fail(subject, too_large);
  const int moved = move.to.order == move.from.order ? moved_axes(move) : -1;
  if (moved != 0 && !is_nested(move.from)) {
    fail(subject,
         "has strides that make its axes overlap or interleave. Copy it to a contiguous View "
         "first.");
  }
  if (moved == 0 || moved == 2) {
    move.kind = moved == 0 ? Move::Kind::nothing : Move::Kind::swap_squares;
    move.to = move.from;
  } else if (options.overwrite_gaps) {
    move.kind = Move::Kind::close_gaps;
  } else {
    fail(subject,
         "has gaps between its elements that may belong to other data. Copy it to a contiguous "
         "View first, or set Options::overwrite_gaps if they are only padding.");
  }
}

/// Appends the axes of `shape` that `wanted` accepts, fastest first, in bytes. Those that continue
/// the run of contiguous bytes lengthen it instead.
template <class Filter>
Runs collect_runs(const Shape& shape, Filter wanted) {
  const auto element_bytes = static_cast<Index>(shape.element_bytes);
  Runs runs{};
  runs.run_bytes = element_bytes;
  const AxisOrder order = storage_order(shape);
  for (int k = shape.rank - 1; k >= 0; --k) {
    const int axis = order[k];
    if (shape.extents[axis] == 1 || !wanted(axis)) continue;
    const auto extent = static_cast<Index>(shape.extents[axis]);
    const Index stride = static_cast<Index>(shape.strides[axis]) * element_bytes;
    if (runs.rank == 0 && stride == runs.run_bytes) {
      runs.run_bytes *= extent;
    } else {
      runs.extents[runs.rank] = extent;
      runs.strides[runs.rank++] = stride;
    }
  }
  return runs;
}

}  // namespace

void check_size(const Subject& subject) {
  const Shape& shape = subject.shape;
  if (!size_fits(shape.extents.data(), shape.rank, shape.element_bytes)) fail(subject, too_large);
}

Move checked_move(const Subject& subject, const AxisOrder& axes, Order order,
                  const Options& options) {
  check_size(subject);
  const Shape& from = subject.shape;
  const AxisOrder from_order = storage_order(from);
  Move move{Move::Kind::nothing, from, from, axes};
  move.to.order = order;
  for (int k = 0; k < from.rank; ++k) move.to.extents[k] = from.extents[axes[k]];
  move.to = packed(move.to, order == from.order ? from_order : storage_order(move.to));

  const Shape packed_from = packed(from, from_order);
  if (!same_offsets(from, packed_from)) {
    route_around_gaps(subject, options, move);
  } else if (!is_empty(from) && !keeps_sequence(move, packed_from)) {
    move.kind = Move::Kind::dense;
  }
  return move;
}

void check_data(const Subject& subject, Move::Kind kind, const void* data) {
  if (data != nullptr || kind == Move::Kind::nothing) return;
  fail(subject,
       "has no memory: its pointer is null. Allocate it, or use the View that an earlier call "
       "returned if that call emptied this handle.");
}

Move reversed(const Move& move) {
  const Move::Kind kind = move.kind == Move::Kind::close_gaps ? Move::Kind::open_gaps : move.kind;
  return {kind, move.to, move.from, inverse(move.axes, move.from.rank)};
}

Permutation permutation_of(const Move& move) {
  const int rank = move.from.rank;
  const AxisOrder from_order = storage_order(move.from);
  const AxisOrder to_order = storage_order(move.to);
  const AxisOrder position = inverse(from_order, rank);
  Permutation result{std::vector<Index>(rank), std::vector<int>(rank),
                     static_cast<Index>(move.from.element_bytes)};
  for (int k = 0; k < rank; ++k) {
    result.extents[k] = static_cast<Index>(move.from.extents[from_order[k]]);
    result.axes[k] = position[move.axes[to_order[k]]];
  }
  return result;
}

Permutation checked_permutation(const Subject& subject, std::size_t element_bytes,
                                const std::vector<int>& axes) {
  const std::vector<std::size_t>& extents = *subject.raw_extents;
  Permutation result{{}, checked_axes(subject, axes, extents.size()), 1};
  if (element_bytes == 0 || std::find(extents.begin(), extents.end(), 0) != extents.end()) {
    result.extents.assign(extents.size(), 0);  // The other extents may be of any size.
    return result;
  }
  if (!size_fits(extents.data(), extents.size(), element_bytes)) fail(subject, too_large);
  result.extents.assign(extents.begin(), extents.end());
  result.element_bytes = static_cast<Index>(element_bytes);
  return result;
}

Runs runs_of(const Shape& shape) {
  return collect_runs(shape, [](int /*axis*/) { return true; });
}

Squares squares_of(const Move& move) {
  const Shape& shape = move.from;
  int row = 0;
  while (move.axes[row] == row || shape.extents[row] == 1) ++row;
  int col = move.axes[row];
  if (shape.strides[row] < shape.strides[col]) std::swap(row, col);
  return {collect_runs(shape, [&](int axis) { return axis != row && axis != col; }),
          static_cast<Index>(shape.extents[row]),
          static_cast<Index>(shape.strides[row] * shape.element_bytes),
          static_cast<Index>(shape.strides[col] * shape.element_bytes)};
}

}  // namespace layout::detail
