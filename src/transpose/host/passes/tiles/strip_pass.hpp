#pragma once

#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// Finishes the transpose of a matrix whose last `strip` rows were left out of the passes before:
/// [cols][rows - strip] followed by [strip][cols] becomes [cols][rows].
///
/// The strip is set aside, the rows spread out towards the end, and the strip fills the gaps.
class StripPass final : public Pass {
 public:
  /// `step.batch` is 1.
  StripPass(const Step& step, Index strip, int workers)
      : step_(step), strip_(strip), workers_(workers) {}

  static Index workspace_bytes(const Step& step, Index strip, int workers);

  Index workspace_bytes() const override;
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  Step step_;
  Index strip_;
  int workers_;
};

}  // namespace layout::detail::host
