#pragma once
// Transposes in one pass. Scratch rows have an odd length, so that reading down a column touches
// every bank of a GPU's shared memory.

#include <layout/transpose/teams/kernels/blocks.hpp>

namespace layout::detail::teams {

/// A team takes as many whole matrices as fill a block.
class SmallTranspose {
 public:
  explicit SmallTranspose(const Launch& launch)
      : array_(launch), blocks_(launch.pass), rows_(launch.pass.rows), cols_(launch.pass.cols) {}

  Size items() const { return blocks_.count(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block block = blocks_[item];
    const Rows before = array_.at(block);
    const Rows after{before.first, rows_.value() * before.pitch, before.pitch};
    const Rows held = scratch_rows(team, block.cols | 1U);
    team.transfer(Way::in, block.rows, block.cols, before, held);
    team.barrier();
    const Size columns = static_cast<Count>(block.rows) / rows_ * block.cols;
    team.transfer(Way::out, columns, rows_.value(), after, [&](Count k) {
      return held.from(k / cols_ * rows_.value(), 0).transposed()(k % cols_);
    });
  }

 private:
  Array array_;
  Blocks blocks_;
  Divisor<Count> rows_, cols_;
};

/// A team exchanges a tile with its mirror image. Tile row I is paired with the half of the tile
/// columns that follow I cyclically, which names each pair once and gives all rows the same work.
class SquareTranspose {
 public:
  explicit SquareTranspose(const Launch& launch)
      : array_(launch),
        extent_(to_size(launch.pass.rows)),
        edge_(to_size(launch.pass.width)),
        tiles_(to_size(ceil_div(launch.pass.rows, launch.pass.width))),
        pairs_(launch.pass.batch, static_cast<Index>(tiles_), static_cast<Index>(tiles_ / 2 + 1), 1,
               1) {}

  Size items() const { return pairs_.count(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block pair = pairs_[item];
    const Size distance = pair.col;
    if (2 * distance == tiles_ && pair.row >= distance) return;
    const Size ahead = pair.row + distance;
    const Size top = pair.row * edge_;
    const Size left = (ahead < tiles_ ? ahead : ahead - tiles_) * edge_;
    const Size rows = lesser(edge_, extent_ - top);
    const Size cols = lesser(edge_, extent_ - left);
    const Rows matrix = array_.at({0, pair.layer * extent_, 0, 0, 0});
    const Rows tile = scratch_rows(team, edge_ | 1U);
    const Rows mirror = tile.from(edge_, 0);

    team.transfer(Way::in, rows, cols, matrix.from(top, left), tile);
    if (distance != 0) team.transfer(Way::in, cols, rows, matrix.from(left, top), mirror);
    team.barrier();
    team.transfer(Way::out, cols, rows, matrix.from(left, top), tile.transposed());
    if (distance != 0) {
      team.transfer(Way::out, rows, cols, matrix.from(top, left), mirror.transposed());
    }
  }

 private:
  Array array_;
  Size extent_, edge_, tiles_;
  Blocks pairs_;
};

}  // namespace layout::detail::teams
