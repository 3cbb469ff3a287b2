#pragma once
// Any shape in two passes. The rows are cut into slabs and a few leftover rows. Each slab is
// transposed, which turns its columns into vectors; then the vectors move to their places.
//
// The transposed matrix has one vector of every slab in each row, then a tail. Those places are the
// slots. Slabs write their vectors straight into slots, so leftover rows cost no further pass.

#include <layout/transpose/teams/kernels/blocks.hpp>

namespace layout::detail::teams {

template <class U>
struct Slots {
  Divisor<U> slabs, cols;
  Size vector_bytes, tail_bytes;

  explicit Slots(const Pass& pass)
      : slabs(pass.rows / pass.held_rows),
        cols(pass.cols),
        vector_bytes(to_size(pass.held_rows * pass.pitch)),
        tail_bytes(to_size(pass.rows % pass.held_rows * pass.pitch)) {}

  LAYOUT_FUNCTION Size offset(U slot) const {
    return slot * vector_bytes + slot / slabs * tail_bytes;
  }

  /// Where the slab pass leaves the vector that belongs in `slot`: with the next slab's number.
  LAYOUT_FUNCTION U source(U slot) const {
    return (slot + 1) % slabs * cols.value() + slot / slabs;
  }

  LAYOUT_FUNCTION U target(U slot) const {
    return slot % cols * slabs.value() + (slot / cols + slabs.value() - 1) % slabs;
  }
};

/// A round takes `group` matrices. Its first launch copies the last slab and the leftover rows to
/// the workspace. Each further slab, from the back, is transposed into the space just freed. The
/// last two launches empty the workspace into the first slots and the tails.
template <class U>
class SlabTranspose {
 public:
  explicit SlabTranspose(const Launch& launch)
      : slots_(launch.pass), blocks_(0, 0, 1, 1, 1), inverse_(launch.pass.inverse) {
    const Pass& pass = launch.pass;
    const Index slabs = pass.rows / pass.held_rows;
    const Index leftover = pass.rows % pass.held_rows;
    const Index row_bytes = pass.cols * pass.pitch;
    const Index slab_bytes = pass.held_rows * row_bytes;
    const Index first = launch.number / (slabs + 2) * pass.group;
    const Index turn = launch.number % (slabs + 2);
    const Index phase = inverse_ ? slabs + 1 - turn : turn;

    matrix_bytes_ = to_size(pass.rows * row_bytes);
    target_ = launch.data + first * pass.rows * row_bytes;
    source_ = {launch.shared, to_size(row_bytes), to_size(pass.pitch)};
    source_bytes_ = to_size(slab_bytes + leftover * row_bytes);
    Index rows = pass.held_rows;
    if (phase == 0) {
      holds_ = true;
      target_ += (slabs - 1) * slab_bytes;
      rows += leftover;
    } else if (phase < slabs) {
      source_.first = target_ + (slabs - 1 - phase) * slab_bytes;
      source_bytes_ = matrix_bytes_;
      first_slot_ = static_cast<U>((slabs - phase) * pass.cols);
    } else if (phase > slabs) {
      // A tail starts where the last slot of its row ends.
      source_.first += slab_bytes;
      target_ += slots_.vector_bytes;
      first_slot_ = static_cast<U>(slabs - 1);
      slot_step_ = static_cast<U>(slabs);
      rows = leftover;
    }
    blocks_ = {lesser(pass.group, pass.batch - first), rows, pass.cols, pass.height, pass.width};
  }

  Size items() const { return blocks_.count(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block block = blocks_[item];
    Rows source = source_.from(block.row, block.col);
    source.first += block.layer * source_bytes_;
    const Rows target{target_ + block.layer * matrix_bytes_, source.row_bytes, source.pitch};
    if (holds_) {
      team.transfer(inverse_ ? Way::out : Way::in, block.rows, block.cols,
                    target.from(block.row, block.col), source);
      return;
    }
    const Rows tile = scratch_rows(team, block.cols | 1U);
    const auto vector = [&](U col) {
      const U slot = first_slot_ + (static_cast<U>(block.col) + col) * slot_step_;
      return Run{target.first + slots_.offset(slot) + block.row * target.pitch, target.pitch};
    };
    through_scratch(
        team, inverse_, [&](Way way) { team.transfer(way, block.rows, block.cols, source, tile); },
        [&](Way way) { team.transfer(way, block.cols, block.rows, vector, tile.transposed()); });
  }

 private:
  Slots<U> slots_;
  Blocks blocks_;
  Rows source_{};
  std::byte* target_ = nullptr;
  Size source_bytes_ = 0, matrix_bytes_ = 0;  ///< From one matrix to the next, on each side.
  U first_slot_ = 0, slot_step_ = 1;
  bool inverse_;
  bool holds_ = false;
};

}  // namespace layout::detail::teams
