#pragma once

#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// Reverses the middle axis of a dense array [groups][lines][line_bytes], which makes a negative
/// stride positive. With two groups of three lines, `a b c d e f` becomes `c b a f e d`.
class FlipPass final : public Pass {
 public:
  FlipPass(Index groups, Index lines, Index line_bytes, int workers)
      : groups_(groups), lines_(lines), line_bytes_(line_bytes), workers_(workers) {}

  Index workspace_bytes() const override { return 0; }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  Index groups_, lines_, line_bytes_;
  int workers_;
};

}  // namespace layout::detail::host
