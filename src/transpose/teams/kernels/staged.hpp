#pragma once

#include <layout/transpose/teams/kernels/formulas.hpp>

namespace layout::detail::teams {

/// Any stage, for rows or columns too long for one team. A round takes as many whole rows or
/// columns as the workspace holds: one launch gathers them there and the next copies them back.
/// So 10 rows, with room for 4, take three rounds and six launches.
template <class U>
class StagedShuffle {
 public:
  StagedShuffle(const ShufflePass& pass, const Launch& launch)
      : StagedShuffle(pass, launch,
                      Blocks(pass.slices, pass.batch * pass.rows, pass.cols, pass.round_rows,
                             pass.round_cols)[to_size(launch.number / 2)]) {}

  Size items() const { return blocks_.count(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block block = blocks_[item];
    const Rows held = held_.from(block.row, block.col);
    if (!gathers_) {
      team.transfer(Way::in, block.rows, block.cols, held, rows_.from(block.row, block.col));
      return;
    }
    team.transfer(Way::out, block.rows, block.cols, held, [&](U k) {
      const U row = static_cast<U>(block.row) + k;
      return [this, row, i = (top_ + row) % f_.m, left = static_cast<U>(block.col)](Size k_col) {
        const U col = left + static_cast<U>(k_col);
        if (stage_ == Stage::row_shuffle) {
          return rows_(row)(inverse_ ? f_.row_target(i, col) : f_.row_source(i, col));
        }
        return rows_(row - i + f_.column_source(stage_, inverse_, i, left_ + col))(col);
      };
    });
  }

 private:
  StagedShuffle(const ShufflePass& pass, const Launch& launch, const Block& round)
      : f_(pass),
        rows_(Array(pass, launch).at(round)),
        held_{launch.shared, round.cols * to_size(pass.size), to_size(pass.size)},
        blocks_(1, static_cast<Index>(round.rows), static_cast<Index>(round.cols), pass.height,
                pass.width),
        top_(static_cast<U>(round.row % to_size(pass.rows))),
        left_(static_cast<U>(round.col)),
        stage_(pass.stage),
        inverse_(pass.inverse),
        gathers_(launch.number % 2 == 0) {}

  Formulas<U> f_;
  Rows rows_, held_;
  Blocks blocks_;
  U top_, left_;  ///< Where the round starts in its matrix.
  Stage stage_;
  bool inverse_, gathers_;
};

}  // namespace layout::detail::teams
