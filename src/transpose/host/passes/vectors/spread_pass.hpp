#pragma once

#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/host/passes/vectors/spread_slots.hpp>

#include <utility>

namespace layout::detail::host {

/// What a SlabPass does, for slabs whose rows come from several axes and so are neither adjacent
/// nor in order. It saves the pass that would gather them. With rows a and b of 5 elements, which
/// need not be neighbours, column 0 is spare and the others make two tiles:
///
///   before    a0 a1  a2 a3  a4 b0  b1 b2  b3 b4
///   after    [a1 b1][a3 b3][a0 b0][a2 b2][a4 b4]
///
/// The spare columns wait in the workspace, so each row shifts within itself alone, and they end in
/// the slots between the rows. Where two workers meet in a slab, one tile waits there too. That is
/// cheap only because the rows are very long.
class SpreadPass final : public Pass {
 public:
  /// A tile is taken in square parts of at most `edge` rows. `slabs.tiles()` is at least 1.
  SpreadPass(const SpreadSlabs& slabs, SpreadSlots slots, Index edge, int workers)
      : slabs_(slabs), slots_(std::move(slots)), edge_(edge), workers_(workers) {}

  static Index workspace_bytes(const SpreadSlabs& slabs, int workers);
  /// The `edge` that suits the caches.
  static Index good_edge(const Step& step);

  Index workspace_bytes() const override { return workspace_bytes(slabs_, workers_); }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  SpreadSlabs slabs_;
  SpreadSlots slots_;
  Index edge_;
  int workers_;
};

}  // namespace layout::detail::host
