#pragma once
// Arrays with gaps, in bytes.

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
