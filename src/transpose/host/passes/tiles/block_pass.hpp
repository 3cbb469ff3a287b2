#pragma once

#include <layout/transpose/host/passes/copies/permuted_copy.hpp>
#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// Permutes the axes within each of a row of contiguous blocks, once through scratch.
class BlockPass final : public Pass {
 public:
  /// `axes` has the byte strides of one block before and after.
  BlockPass(Axes axes, Index element_bytes, Index blocks, int workers);

  static Index workspace_bytes(Index block_bytes, Index blocks, int workers);

  Index workspace_bytes() const override;
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  void reverse_parts() override { copy_.reverse(); }

  Index block_bytes_;
  Index blocks_;
  int workers_;
  PermutedCopy copy_;
};

}  // namespace layout::detail::host
