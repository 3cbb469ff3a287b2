#pragma once

#include <layout/transpose/host/passes/copies/permuted_copy.hpp>
#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// Permutes every tile of an array where it lies, through scratch. A tile may have any rank. In the
/// array it is a set of equally long runs, and its permuted contents fill those in order of
/// address. A 2 x 8 matrix in tiles of 2 x 4:
///
///   a0 a1 a2 a3 | a4 a5 a6 a7        a0 b0 a1 b1 | a4 b4 a5 b5
///   b0 b1 b2 b3 | b4 b5 b6 b7   ->   a2 b2 a3 b3 | a6 b6 a7 b7
///
/// Each run is then a part of the result, which a VectorPass can move. A small array is one tile.
class TilePass final : public Pass {
 public:
  /// `inside` has the byte strides of a tile's axes in the array and in the permuted contents.
  /// `tiles` has the source strides from one tile to the next. If the tiles are one run each and
  /// lie in a row, `group` of them may go through scratch together.
  TilePass(const Axes& inside, Axes tiles, Index element_bytes, int workers, Index group = 1);

  static Index good_group(Index tile_bytes, Index tiles);

  /// At most.
  static Index workspace_bytes(Index tile_bytes, Index run_bytes, Index tiles, int workers);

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
  Index group_;
  int workers_;
};

}  // namespace layout::detail::host
