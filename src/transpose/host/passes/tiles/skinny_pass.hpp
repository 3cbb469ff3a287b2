#pragma once

#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// Transposes the slabs of a matrix of few columns whose rows the slab height does not divide.
///
/// With r rows left over, row j of the result starts j * r elements past a multiple of the height.
/// So column j is shifted by as much as it goes through scratch, and each slab hands the ends of
/// its columns to the next. The last hands them, with the leftover rows, to the following columns
/// of the first. Every vector then holds exactly what one slot of the result needs. With 5 x 2
/// and slabs of 2 rows:
///
///   before               x0 y0  x1 y1 | x2 y2  x3 y3 | x4 y4
///   after                x0 x1  x4 y0 | x2 x3  y1 y2 | y3 y4
///   after a VectorPass   x0 x1  x2 x3   x4 y0  y1 y2   y3 y4
class SkinnyPass final : public Pass {
 public:
  /// `step.batch` is 1. Needs `step.cols * (step.rows % height) <= height <= step.rows`.
  SkinnyPass(const Step& step, Index height, int workers);

  static Index workspace_bytes(const Step& step, Index height, int workers);

  Index workspace_bytes() const override { return workspace_bytes(step_, height_, workers_); }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  Step step_;
  Index height_;
  int workers_;
};

}  // namespace layout::detail::host
