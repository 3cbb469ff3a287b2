#pragma once

#include <layout/transpose/teams/kernels/formulas.hpp>

namespace layout::detail::teams {

/// A column stage in one pass, for columns that fit scratch. Columns rotate on the way in and rows
/// take their order on the way out, so the array is touched only in runs as wide as the panel. With
/// few rows a panel is very wide, or spans several matrices: this is the skinny path.
/// In the example of formulas.hpp, one team could take columns 0 and 1, and another 2 and 3.
template <class U>
class PanelShuffle {
 public:
  PanelShuffle(const ShufflePass& pass, const Launch& launch)
      : f_(pass), array_(pass, launch), blocks_(pass), stage_(pass.stage), inverse_(pass.inverse) {}

  Size items() const { return blocks_.count(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block block = blocks_[item];
    const auto left = static_cast<U>(block.col);
    if (stage_ == Stage::rotation && block.col + block.cols <= f_.b.value()) return;
    const Rows panel = array_.at(block);
    const Rows held = scratch_rows(team, block.cols);
    const U height = f_.m.value();
    const U left_turn = left % f_.m;

    const auto first_rotation = [&](U row) {
      const U i = row % f_.m;
      return [matrix = held.from(row - i, 0), start = i + height, left, m = f_.m, b = f_.b,
              size = team.size()](Size col) {
        return matrix((start - (left + static_cast<U>(col)) / b) % m).first + col * size;
      };
    };
    const auto diagonal = [&](U row) {
      const U i = row % f_.m;
      const auto target = f_.m.progression(i + height - left_turn, height - 1);
      return [matrix = held.from(row - i, 0), target, size = team.size()](Size col) {
        return matrix(target(col)).first + col * size;
      };
    };
    const auto ordered = [&](U row) {
      const U i = row % f_.m;
      return held(stage_ == Stage::rotation ? row : row - i + f_.ordered_row_source(i));
    };
    through_scratch(
        team, inverse_,
        [&](Way way) {
          if (stage_ == Stage::rotation) {
            team.transfer(way, block.rows, block.cols, panel, first_rotation);
          } else {
            team.transfer(way, block.rows, block.cols, panel, diagonal);
          }
        },
        [&](Way way) { team.transfer(way, block.rows, block.cols, panel, ordered); });
  }

 private:
  Formulas<U> f_;
  Array array_;
  Blocks blocks_;
  Stage stage_;
  bool inverse_;
};

}  // namespace layout::detail::teams
