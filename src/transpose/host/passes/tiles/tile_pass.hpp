#pragma once

#include <layout/transpose/host/passes/copies/permuted_copy.hpp>
#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// Permutes every tile of an array where it lies. A tile is a box of any rank, and so a set of
/// equally long runs of bytes; its permuted contents fill those runs in order of address.
class TilePass final : public Pass {
 public:
  /// `inside` has the byte strides of a tile's axes in the array and in the permuted contents.
  /// `tiles` has the source strides from one tile to the next.
  TilePass(const Axes& inside, Axes tiles, Index element_bytes, int workers);

  static Index workspace_bytes(Index tile_bytes, Index run_bytes, int workers);

  Index workspace_bytes() const override;
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  void reverse_parts() override { copy_.reverse(); }

  PermutedCopy copy_;
  Axes tiles_;
  Axes runs_;
  Index run_bytes_;
  Index tile_bytes_;
  int workers_;
};

}  // namespace layout::detail::host
