#pragma once
// The row shuffle in one pass. The array is read and written in order; only scratch is not.
// In the example of formulas.hpp, 0 1 6 7 is scattered into scratch as 0 6 1 7, and copied back.

#include <layout/transpose/teams/kernels/formulas.hpp>

namespace layout::detail::teams {

/// Shuffles `count` rows into `rows`, the first being row `top` of its matrix. `segment(r, g)` is
/// where segment g of row r lies before the shuffle.
template <class Team, class U, class Segment>
LAYOUT_FUNCTION void shuffle_rows(const Team& team, const Formulas<U>& f, bool inverse,
                                  const Rows& rows, U top, Size count, const Segment& segment) {
  const Rows held = scratch_rows(team, f.n.value());
  through_scratch(
      team, inverse,
      [&](Way way) {
        team.transfer(
            way, count * f.c.value(), f.b.value(), [&](U k) { return segment(k / f.c, k % f.c); },
            [&](U k) {
              const U row = k / f.c;
              const auto target = f.segment_targets((top + row) % f.m, k % f.c);
              return [first = held(row).first, target, size = team.size()](Size col) {
                return first + target(col) * size;
              };
            });
      },
      [&](Way way) { team.transfer(way, count, f.n.value(), rows, held); });
}

template <class U>
class RowShuffle {
 public:
  RowShuffle(const ShufflePass& pass, const Launch& launch)
      : f_(pass),
        array_(pass, launch),
        blocks_(pass),
        matrix_rows_(pass.rows),
        inverse_(pass.inverse) {}

  Size items() const { return blocks_.count(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block block = blocks_[item];
    const Rows rows = array_.at(block);
    shuffle_rows(team, f_, inverse_, rows, static_cast<U>(block.row % matrix_rows_), block.rows,
                 [&](U row, U segment) { return rows.from(row, segment * f_.b.value())(0); });
  }

 private:
  Formulas<U> f_;
  Array array_;
  Blocks blocks_;
  Divisor<Size> matrix_rows_;
  bool inverse_;
};

/// The first rotation and the row shuffle of one matrix together. Row i draws segment g from row
/// i + g, so a team can work down a band of rows in place. What it needs from beyond the band is
/// copied to the workspace by a launch of its own. Every band has at least c rows.
template <class U>
class FoldedRowShuffle {
 public:
  FoldedRowShuffle(const ShufflePass& pass, const Launch& launch)
      : f_(pass),
        rows_(Array(pass, launch).at({})),
        borders_{launch.shared, rows_.row_bytes, rows_.pitch},
        height_(static_cast<U>(pass.band_rows)),
        inverse_(pass.inverse),
        copies_borders_((launch.number == 0) != inverse_) {}

  Size items() const { return f_.m.value() / height_; }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const U begin = static_cast<U>(item) * height_;
    const U end = f_.m.value() - begin < 2 * height_ ? f_.m.value() : begin + height_;
    const U length = f_.b.value();
    const Rows border = borders_.from(item * (f_.c.value() - 1), 0);
    if (copies_borders_) {
      for (U k = 0; k + 1 < f_.c.value(); ++k) {
        const U col = (k + 1) * length;
        team.transfer(inverse_ ? Way::out : Way::in, 1, f_.n.value() - col,
                      rows_.from((end + k) % f_.m, col), border.from(k, col));
      }
      return;
    }
    for (U done = 0; done < end - begin; ++done) {
      if (done > 0) team.barrier();
      const U row = inverse_ ? end - 1 - done : begin + done;
      shuffle_rows(team, f_, inverse_, rows_.from(row, 0), row, 1, [&](U /*row*/, U segment) {
        const U from = row + segment;
        return either(from < end, rows_.from(from, 0), border.from(from - end, 0))
            .from(0, segment * length)(0);
      });
    }
  }

 private:
  Formulas<U> f_;
  Rows rows_, borders_;
  U height_;
  bool inverse_, copies_borders_;
};

}  // namespace layout::detail::teams
