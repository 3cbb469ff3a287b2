#pragma once

#include <layout/transpose/geometry/gaps.hpp>
#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// The edge of the largest square tile of at most `tile_bytes`, in whole cache lines if it can be.
Index tile_edge(Index tile_bytes, Index element_bytes);

/// The edge of equal tiles of about `most` that cover `side`, so that the last is not a sliver.
Index even_edge(Index side, Index most, Index element_bytes);

/// The squares of an array [batch][side][between][side][element].
inline SquareBlocks dense_squares(Index batch, Index side, Index between, Index element_bytes) {
  const Index pitch = between * side * element_bytes;
  return {{element_bytes, 2, {between, batch}, {side * element_bytes, side * pitch}},
          side,
          pitch,
          element_bytes};
}

/// Transposes squares in one trip, with no workspace. Each tile trades places with the one opposite
/// it across the diagonal, and both are transposed in registers on the way (marked '):
///
///   A B        A' C'
///   C D   ->   B' D'
class SquarePass final : public Pass {
 public:
  SquarePass(const SquareBlocks& squares, Index tile_edge, int workers);

  static Index tile_pairs(const SquareBlocks& squares, Index tile_edge);

  Index workspace_bytes() const override { return 0; }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  bool absorb(const Fusion& fusion) override;
  std::string describe() const override;

 private:
  SquareBlocks squares_;
  Index edge_;
  int workers_;
  bool prefetches_;
  Fusion fusion_;
};

}  // namespace layout::detail::host
