#pragma once
// Transposes in one pass: batches of small matrices, and squares.

#include <layout/transpose/teams/kernels/blocks.hpp>

namespace layout::detail::teams {

/// A small matrix is one tile, or part of one, so a TileCopy onto itself transposes it.
inline TilePlan plan_fixed_tiles(const FixedTilePass& pass, Index word) {
  TileExtents tile = pass.tile;
  tile[0] /= word;
  return plan_tiles(in_words(pass.words, word), tile, tile_limits(pass));
}

/// A team exchanges a tile with its partner across the diagonal. Tile row I is paired with the half
/// of the tile columns that follow I cyclically, which names each pair once and gives all rows the
/// same work. With three tiles a side, the teams take 00 and 01, 11 and 12, and 22 and 20.
template <class W>
class SquareTranspose : public TileKernel {
 public:
  SquareTranspose(const FixedTilePass& pass, const Launch& launch)
      : TileKernel{plan_fixed_tiles(pass, sizeof(W))},
        data_(launch.data),
        row_bytes_(to_size(pass.words.axes[row_axis].from)),
        pitch_(to_size(pass.words.axes[column_axis].from)),
        extent_(to_size(pass.rows)),
        edge_(to_size(pass.tile[row_axis])),
        tiles_(to_size(ceil_div(pass.rows, pass.tile[row_axis]))),
        pairs_(plan.tiles, static_cast<Index>(tiles_), static_cast<Index>(tiles_ / 2 + 1), 1, 1),
        partner_offset_(static_cast<Count>(plan.scratch_bytes)) {
    if (tiles_ > 1) plan.scratch_bytes *= 2;
  }

  Size items() const { return pairs_.count(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block pair = pairs_[item];
    const Size distance = pair.col;
    if (2 * distance == tiles_ && pair.row >= distance) return;
    const Size ahead = pair.row + distance;
    const Size top = pair.row * edge_;
    const Size left = (ahead < tiles_ ? ahead : ahead - tiles_) * edge_;
    const TileBounds corner = find_tile(plan, pair.layer);
    const Rows matrix{data_ + corner.from, row_bytes_, pitch_};
    const Pair both{matrix.from(top, left).first, matrix.from(left, top).first,
                    static_cast<int>(lesser(edge_, extent_ - top)),
                    static_cast<int>(lesser(edge_, extent_ - left))};
    move<Way::in>(team, plan.from, corner, both);
    team.barrier();
    move<Way::out>(team, plan.to, corner, {both.partner, both.first, both.rows, both.cols});
  }

 private:
  struct Pair {
    std::byte *first, *partner;
    int rows, cols;  ///< Of the tile in the first half of scratch, as it was read.
  };

  /// A lane has the same strip of both tiles, so it finds that once.
  template <Way way, class Team>
  LAYOUT_FUNCTION void move(const Team& team, const TileSide& side, const TileBounds& corner,
                            const Pair& pair) const {
    LAYOUT_NO_UNROLL
    for (Count number = team.lane(); number < side.strips; number += team.lanes()) {
      int row = 0;
      int col = 0;
      TileStrip strip = find_strip(plan, side, corner, number, [&](int axis, Size index) {
        if (axis == plan.grid_axis[row_axis]) row = static_cast<int>(index);
        if (axis == plan.grid_axis[column_axis]) col = static_cast<int>(index);
      });
      const int words_left = strip.positions.end;
      if (words_left <= 0) continue;
      LAYOUT_NO_UNROLL
      for (Count half = 0; half < (pair.first == pair.partner ? 1U : 2U); ++half) {
        const int rows_left = (half == 0 ? pair.rows : pair.cols) - row;
        const int cols_left = (half == 0 ? pair.cols : pair.rows) - col;
        if (rows_left <= 0 || cols_left <= 0) continue;
        strip.positions.end = side.along == plan.grid_axis[row_axis]      ? rows_left
                              : side.along == plan.grid_axis[column_axis] ? cols_left
                                                                          : words_left;
        const Stepping<Size> array{(half == 0 ? pair.first : pair.partner) + strip.offset,
                                   side.step};
        move_tile_strip<way, W>(side, strip, array, team.scratch() + half * partner_offset_);
      }
    }
  }

  std::byte* data_;
  Size row_bytes_, pitch_, extent_, edge_, tiles_;
  Blocks pairs_;
  Count partner_offset_;
};

}  // namespace layout::detail::teams
