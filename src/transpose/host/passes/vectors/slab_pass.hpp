#pragma once

#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/host/passes/vectors/slab_slots.hpp>
#include <layout/transpose/host/simd/rows.hpp>

namespace layout::detail::host {

/// Turns each column of each slab into one contiguous vector, placed as SlabSlots says. A slab may
/// be of any length: it is transposed one square tile at a time, in registers.
///
/// A tile's slots start up to one tile to its left, and for the first tile at the end of the rows
/// above. So tiles go from left to right, and part of the first waits in scratch until the last is
/// read.
class SlabPass final : public Pass {
 public:
  SlabPass(const Slabs& slabs, int workers) : slabs_(slabs), workers_(workers) {}

  static Index workspace_bytes(const Slabs& slabs, int workers);

  Index workspace_bytes() const override;
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  Slabs slabs_;
  int workers_;
};

}  // namespace layout::detail::host
