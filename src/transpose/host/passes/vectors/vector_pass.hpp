#pragma once

#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/host/passes/vectors/slot_map.hpp>

#include <optional>
#include <utility>

namespace layout::detail::host {

/// How a VectorPass uses its workspace.
struct VectorLayout {
  Index slots;
  Index vector_bytes;
  /// A long vector moves as several fragments of this size, each along its own cycles.
  Index fragment_bytes;
  int workers;
  /// With one flag a fragment, workers share cycles. Without, a cycle belongs to its lowest slot,
  /// which takes a search to tell.
  bool flags;
  /// Bits from one flag to the next. Few flags lie far apart, so that workers rarely want one line.
  Index flag_pitch = 1;
  /// After every so many slots come so many bytes that belong to none.
  Index slots_between_gaps = 1;
  Index gap_bytes = 0;

  /// The fastest layout whose workspace fits `budget`.
  static std::optional<VectorLayout> within(Index budget, Index slots, Index vector_bytes,
                                            int workers);

  Index fragments() const { return ceil_div(vector_bytes, fragment_bytes); }
  Index workspace_bytes() const;
};

/// Moves contiguous vectors along the cycles of a SlotMap, with no planning ahead.
///
/// A worker saves a vector that nobody has claimed, fills the hole from its source, and so on,
/// until the source is a vector that some worker saved. Many workers thus share one long cycle.
/// Transposing 2 x 3 vectors, slots 1 to 4 are one cycle, which two workers can share like this:
///
///   first worker    saves 1, moves 3 to 1, finds 4 claimed, and puts the saved 4 in 3
///   second worker   saves 4, moves 2 to 4, finds 1 claimed, and puts the saved 1 in 2
class VectorPass final : public Pass {
 public:
  VectorPass(SlotMap map, const VectorLayout& layout) : map_(std::move(map)), layout_(layout) {}

  Index workspace_bytes() const override { return layout_.workspace_bytes(); }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  bool absorb(const Fusion& fusion) override;
  std::string describe() const override;

 private:
  void reverse_parts() override { map_.reverse(); }

  SlotMap map_;
  VectorLayout layout_;
  Fusion fusion_;
};

}  // namespace layout::detail::host
