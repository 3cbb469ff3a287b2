#pragma once

#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/host/passes/vectors/slab_slots.hpp>
#include <layout/transpose/host/simd/rows.hpp>

namespace layout::detail::host {

/// Turns each column of each slab into one contiguous vector, placed as SlabSlots says. A slab may
/// be of any length: it is transposed one square tile at a time, in registers. With 2 x 5, which is
/// two tiles and one leftover column:
///
///   before    a0 a1  a2 a3  a4 b0  b1 b2  b3 b4
///   after    [a0 b0][a2 b2][a1 b1][a3 b3][a4 b4]
///
/// Row b starts in the middle of a slot, so its vectors shift left to land on whole slots. A tile's
/// slots thus start up to one tile to its left, and tiles go from left to right. For the first tile
/// that is the end of the row above: a1 must wait in scratch until a4 has been read.
class SlabPass final : public Pass {
 public:
  SlabPass(const Slabs& slabs, int workers) : slabs_(slabs), workers_(workers) {}

  static Index workspace_bytes(const Slabs& slabs, int workers);

  Index workspace_bytes() const override { return workspace_bytes(slabs_, workers_); }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  Slabs slabs_;
  int workers_;
};

}  // namespace layout::detail::host
