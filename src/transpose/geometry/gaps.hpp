#pragma once
// Arrays with gaps, in bytes.

#include <layout/transpose/base/portable.hpp>
#include <layout/transpose/base/step.hpp>

#include <string>

namespace layout::detail {

inline constexpr int max_strided_axes = 8;

/// Contiguous runs of bytes at the points of a strided grid. Axis 0 counts fastest. Plain arrays,
/// because kernels read them on any device.
struct Runs {
  Index run_bytes;
  int rank;
  Index extents[max_strided_axes];
  Index strides[max_strided_axes];

  Index count() const {
    Index product = 1;
    for (int k = 0; k < rank; ++k) product *= extents[k];
    return product;
  }
};

LAYOUT_FUNCTION Index offset_of_run(const Runs& runs, Index run) {
  Index offset = 0;
  for (int k = 0; k < runs.rank; ++k) {
    offset += run % runs.extents[k] * runs.strides[k];
    run /= runs.extents[k];
  }
  return offset;
}

/// Square matrices, one at each point of `batch`. An element is batch.run_bytes long.
struct SquareBlocks {
  Runs batch;
  Index side;
  Index row_stride;
  Index col_stride;
};

/// A change of strides that keeps the order of the runs. Addresses rise with the index of the run,
/// and either no stride grows or none shrinks, so all runs move the same way.
struct Shift {
  Runs from;
  Runs to;
  bool closes;  ///< Towards the start.

  Index bytes() const { return from.count() * from.run_bytes; }
};

/// A shift goes in waves, each of which is copied in parallel. Closing takes them from the front,
/// and opening from the back. The further the runs move, the longer a wave can be and still land
/// clear of its own source, so that it needs no buffer. Closing `a . b . c . d . e . f . g`, the
/// waves after `a` are `b`, `c d` and `e f g`.
///
/// Returns the bytes of the longest such wave after `done` bytes, or 0 if that is below `least`.
/// It is the rest of the array, or a multiple of 8. Gaps do not count.
inline Index direct_wave(const Shift& shift, Index done, Index least) {
  const auto address = [](const Runs& runs, Index position) {
    return offset_of_run(runs, position / runs.run_bytes) + position % runs.run_bytes;
  };
  const Index left = shift.bytes() - done;
  const auto is_clear = [&](Index bytes) {
    return shift.closes ? address(shift.to, done + bytes - 1) < address(shift.from, done)
                        : address(shift.to, left - bytes) > address(shift.from, left - 1);
  };
  if (is_clear(left)) return left;
  if (least >= left || !is_clear(least)) return 0;
  for (Index most = left; most - least > 1;) {
    const Index middle = least + (most - least) / 2;
    (is_clear(middle) ? least : most) = middle;
  }
  return least / 8 * 8;
}

inline std::string to_string(const SquareBlocks& squares) {
  const std::string side = std::to_string(squares.side);
  return "transpose " + std::to_string(squares.batch.count()) + " block(s) of " + side + " x " +
         side + " between their gaps by swapping elements of " +
         std::to_string(squares.batch.run_bytes) + " bytes\n";
}

inline std::string to_string(const Shift& shift) {
  return std::string(shift.closes ? "close" : "open") + " gaps between " +
         std::to_string(shift.from.count()) + " runs of " + std::to_string(shift.from.run_bytes) +
         " bytes\n";
}

}  // namespace layout::detail
