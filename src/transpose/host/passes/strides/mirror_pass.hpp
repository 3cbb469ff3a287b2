#pragma once

#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// Reverses the middle axis of a dense array [groups][lines][line_bytes].
class MirrorPass final : public Pass {
 public:
  MirrorPass(Index groups, Index lines, Index line_bytes, int workers)
      : groups_(groups), lines_(lines), line_bytes_(line_bytes), workers_(workers) {}

  Index workspace_bytes() const override { return 0; }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  Index groups_, lines_, line_bytes_;
  int workers_;
};

}  // namespace layout::detail::host
