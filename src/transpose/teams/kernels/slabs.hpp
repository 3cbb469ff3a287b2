#pragma once
// Any shape in two passes. The rows are cut into slabs and a few leftover rows. Each slab is
// transposed, which turns its columns into vectors; then the vectors move to their slots.
// For five rows a to e of two columns, in slabs of two rows:
//
//   at first           a0 a1 b0 b1 | c0 c1 d0 d1 | e0 e1       two slabs, and a leftover row
//   after the slabs    [c0 d0] [c1 d1] e0 [a0 b0] [a1 b1] e1   four slots, and two tails
//   after the cycles   [a0 b0] [c0 d0] e0 [a1 b1] [c1 d1] e1

#include <layout/transpose/teams/kernels/blocks.hpp>

#include <utility>

namespace layout::detail::teams {

/// One launch of the slab pass, as a copy. A round takes one or more matrices. Its first launch
/// copies the last slab and the leftover rows to the workspace. Each further slab, from the back,
/// is transposed into the space just freed. The last two launches empty the workspace into the
/// first slots and the tails.
struct SlabCopy {
  WordCopy words{1, 1};
  std::byte *to, *from;
  Index first_slot = -1;  ///< Not negative when tails lie between the slots that `words` counts.

  SlabCopy(const SlabRoundsPass& pass, const Launch& launch)
      : to(launch.data), from(launch.shared) {
    const Index slabs = pass.rows / pass.slab_rows;
    const Index leftover = pass.rows % pass.slab_rows;
    const Index row_bytes = pass.cols * pass.pitch;
    const Index slab_bytes = pass.slab_rows * row_bytes;
    const Index held_bytes = slab_bytes + leftover * row_bytes;
    const Index vector_bytes = pass.slab_rows * pass.pitch;
    const Index first = launch.number / (slabs + 2) * pass.matrices_a_round;
    const Index turn = launch.number % (slabs + 2);
    const Index phase = pass.inverse ? slabs + 1 - turn : turn;
    const Index word = word_bytes(launch.data, pass.pitch);

    Axis batch{lesser(pass.matrices_a_round, pass.batch - first), held_bytes,
               pass.rows * row_bytes};
    to += first * batch.to;
    if (phase == 0) {
      from = std::exchange(to, from) + (slabs - 1) * slab_bytes;
      std::swap(batch.from, batch.to);
      words = {held_bytes, word_bytes(from, held_bytes | (batch.extent > 1 ? batch.from : 0))};
    } else if (phase <= slabs) {
      if (phase < slabs) {
        from = to + (slabs - 1 - phase) * slab_bytes;
        batch.from = batch.to;
      }
      to += (slabs - phase) * slab_bytes;
      if (leftover > 0) first_slot = (slabs - phase) * pass.cols;
      words = {pass.pitch,
               word,
               {{pass.cols, pass.pitch, vector_bytes}, {pass.slab_rows, row_bytes, pass.pitch}}};
    } else {
      // A tail starts where the last slot of its row ends.
      from += slab_bytes;
      to += slabs * vector_bytes;
      const auto [rows, cols, bunch] = pass.row_order;
      const Index line = pass.rows * pass.pitch;
      words = {pass.pitch,
               word,
               {{leftover, row_bytes, pass.pitch},
                {bunch, pass.pitch, line},
                {cols, bunch * pass.pitch, rows * bunch * line},
                {rows, cols * bunch * pass.pitch, bunch * line},
                {pass.cols / (rows * cols * bunch), rows * cols * bunch * pass.pitch,
                 rows * cols * bunch * line}}};
    }
    words.add(batch);
    if (pass.inverse && first_slot < 0) {
      std::swap(to, from);
      for (Axis& axis : words.axes) std::swap(axis.from, axis.to);
    }
  }
};

/// A slab whose vectors have tails between them.
template <class W>
class SlabTranspose : public TileKernel {
 public:
  SlabTranspose(const SlabRoundsPass& pass, const SlabCopy& copy)
      : TileKernel{plan_tiles(copy.words, tile_limits(pass))},
        slab_(copy.from),
        vectors_(copy.to),
        first_slot_(to_size(copy.first_slot)),
        slabs_(pass.rows / pass.slab_rows),
        tail_bytes_(to_size(pass.rows % pass.slab_rows * pass.pitch)),
        inverse_(pass.inverse) {
    const Size slots = plan.to.along == plan.grid_axis[column_axis] ? to_size(plan.to.spacing) : 0;
    step_ = plan.to.step + slots / slabs_ * tail_bytes_;
    slots_over_ = static_cast<Count>(slots % slabs_);
  }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    Size slot = first_slot_;
    const TileBounds tile = find_tile(plan, item, AddColumn{slot, plan.grid_axis[column_axis]});
    if (inverse_) {
      move_vectors<Way::in>(team, tile, slot);
    } else {
      move_tile<Way::in, W>(team, plan, plan.from, tile, slab_ + tile.from, team.scratch());
    }
    team.barrier();
    if (inverse_) {
      move_tile<Way::out, W>(team, plan, plan.from, tile, slab_ + tile.from, team.scratch());
    } else {
      move_vectors<Way::out>(team, tile, slot);
    }
  }

 private:
  struct AddColumn {
    Size& sum;
    int columns;

    LAYOUT_FUNCTION void operator()(int axis, Size index) const {
      if (axis == columns) sum += index;
    }
  };

  template <Way way, class Team>
  LAYOUT_FUNCTION void move_vectors(const Team& team, const TileBounds& tile,
                                    Size first_slot) const {
    LAYOUT_NO_UNROLL
    for (Count number = team.lane(); number < plan.to.strips; number += team.lanes()) {
      Size slot = first_slot;
      const TileStrip strip =
          find_strip(plan, plan.to, tile, number, AddColumn{slot, plan.grid_axis[column_axis]});
      const Size row = slot / slabs_;
      const auto slabs = static_cast<Count>(slabs_.value());
      std::byte* at = vectors_ + tile.to + strip.offset + row * tail_bytes_;
      Count slab = static_cast<Count>(slot) - static_cast<Count>(row) * slabs;
      const auto next = [&] {
        std::byte* const now = at;
        slab += slots_over_;
        const bool passes_tail = slab >= slabs;
        at += passes_tail ? step_ + tail_bytes_ : step_;
        slab -= passes_tail ? slabs : 0;
        return now;
      };
      move_tile_strip<way, W>(plan.to, strip, next, team.scratch());
    }
  }

  std::byte *slab_, *vectors_;
  Size first_slot_;
  Divisor<Size> slabs_;
  Size tail_bytes_, step_ = 0;
  Count slots_over_ = 0;  ///< A step passes whole rows of slots, and so many more.
  bool inverse_;
};

}  // namespace layout::detail::teams
