#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/host/conversion.hpp>
#include <layout/transpose/host/simd/simd.hpp>
#include <layout/transpose/host/tuning.hpp>

namespace layout::detail::host {

/// A copy between two strided layouts of any rank, as loops around 2-D transposes.
///
/// Short axes that are contiguous in the source are gathered into the columns of the transpose, and
/// those contiguous in the destination into its rows, so that whole registers are used. Gathered
/// rows are found through tables, which the caller stores. To reverse the axes of [x][y][z][3],
/// it takes x as the rows and the pairs (z, 3) as the columns, and loops over y. Column (z, v) goes
/// to the row of the destination that starts at [v][z][y][0], which a table gives.
class PermutedCopy {
 public:
  /// Strides are in bytes. Axes are gathered until a side has `side_bytes`; 0 needs no tables.
  PermutedCopy(Axes axes, Index element_bytes, Index side_bytes = tuning::long_side_bytes);

  /// The same with a conversion, which gets patches of each transpose from the first-level cache.
  /// The run that both sides share is shorter than tuning::long_run_bytes. It cannot be reversed.
  PermutedCopy(const StridedCopy& copy, const Conversion& each, Index side_bytes);

  /// Room for the tables of any copy of `bytes` bytes, in whole cache lines.
  static Index table_bytes(Index bytes);

  /// The same for this copy alone.
  Index table_bytes() const;

  /// Has the copy write past the caches if its runs are long enough for that, and says so.
  bool try_streaming();

  void write_tables(std::byte* tables) const;

  /// Copies `count` arrays that lie `step` bytes apart on both sides.
  void run(const std::byte* tables, std::byte* from, std::byte* to, Lookahead& lookahead,
           Index count = 1, Index step = 0) const;

  /// Makes this the copy in the other direction.
  void reverse();

 private:
  void convert(const Matrices& matrices, Lookahead& lookahead) const;

  Axes rows_;
  Axes cols_;
  Axis batch_{1, 0, 0};
  Axes loops_;
  /// Of the run that both sides share: in the source, and in the destination.
  Index element_bytes_;
  Index to_bytes_;
  Index run_elements_ = 1;
  Conversion each_;
  bool streams_ = false;
  bool uncached_ = false;
};

}  // namespace layout::detail::host
