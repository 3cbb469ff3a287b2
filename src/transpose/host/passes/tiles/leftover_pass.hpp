#pragma once

#include <layout/transpose/host/passes/copies/permuted_copy.hpp>
#include <layout/transpose/host/passes/pass.hpp>

#include <optional>
#include <utility>

namespace layout::detail::host {

/// Finishes the transpose of a matrix whose last `leftover` rows were left out of the passes
/// before, so that the others made a square or had a good divisor. With 3 x 2 and row c left out:
///
///   at first                                   a0 b0 a1 b1 c0 c1
///   c goes to the workspace, the rows spread   a0 b0 .  a1 b1 .
///   c fills the gaps                           a0 b0 c0 a1 b1 c1
///
/// A ShiftPass would spread the rows in many waves. Here no row moves further than the leftover
/// rows are long, so each worker saves the start of its part, and all then sweep their parts at
/// once.
class LeftoverPass final : public Pass {
 public:
  /// `step.batch` is 1.
  LeftoverPass(const Step& step, Index leftover, int workers)
      : step_(step), leftover_(leftover), workers_(workers) {}

  /// For one worker and any rank, where a row stands for all axes but the first. `aside` has the
  /// byte strides of the leftover rows alone, before and after they are permuted.
  LeftoverPass(const Step& step, Index leftover, Axes aside)
      : step_(step),
        leftover_(leftover),
        workers_(1),
        aside_(std::in_place, std::move(aside), step.inner_bytes, 0) {}

  static Index workspace_bytes(const Step& step, Index leftover, int workers);

  Index workspace_bytes() const override { return workspace_bytes(step_, leftover_, workers_); }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  void reverse_parts() override {
    if (aside_) aside_->reverse();
  }

  Step step_;
  Index leftover_;
  int workers_;
  std::optional<PermutedCopy> aside_;
};

}  // namespace layout::detail::host
