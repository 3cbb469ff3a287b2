#pragma once
// Column rotation for columns of any length, with no workspace. Neighbouring columns rotate by
// nearly the same amount, so a panel first moves as whole cache lines by the least of its amounts,
// and what remains is less than its width.

#include <layout/transpose/teams/kernels/formulas.hpp>

namespace layout::detail::teams {

/// The panels of a rotation, one item each.
template <class U>
class Rotation {
 public:
  explicit Rotation(const Launch& launch)
      : f_(launch.pass),
        array_(launch),
        blocks_(launch.pass.slices, launch.pass.batch * launch.pass.rows, launch.pass.cols,
                launch.pass.rows, launch.pass.width),
        window_(static_cast<U>(launch.pass.height)),
        stage_(launch.pass.stage),
        inverse_(launch.pass.inverse) {}

  Size items() const { return blocks_.count(); }

 protected:
  LAYOUT_FUNCTION U amount(Size col) const { return f_.rotation(stage_, static_cast<U>(col)); }

  Formulas<U> f_;
  Array array_;
  Blocks blocks_;
  U window_;  ///< Rows moved between barriers.
  Stage stage_;
  bool inverse_;
};

/// Rotating m rows by r has gcd(m, r) cycles, and cycle y visits rows y, y + r, y + 2r... modulo m.
/// Knowing that, a team moves a whole window of a cycle at once, or of several short cycles.
template <class U>
class CoarseRotation : public Rotation<U> {
 public:
  using Rotation<U>::Rotation;

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block block = this->blocks_[item];
    const Divisor<U>& m = this->f_.m;
    const U turn = this->inverse_ ? (m.value() - this->amount(block.col + block.cols - 1) % m) % m
                                  : this->amount(block.col) % m;
    if (turn == 0) return;
    const Rows panel = this->array_.at(block);
    const Rows heads = scratch_rows(team, block.cols);
    const Rows window = heads.from(this->window_, 0);
    const U cycles = common_divisor(m.value(), turn);
    const U length = m.value() / cycles;

    for (U first = 0; first < cycles;) {
      // A power of two of cycles go side by side, so that a shift finds a window row's place.
      unsigned bits = 0;
      while ((U{2} << bits) <= lesser(cycles - first, this->window_)) ++bits;
      const U together = U{1} << bits;
      const U hops = this->window_ >> bits;
      team.transfer(Way::in, together, block.cols, panel.from(first, 0), heads);
      for (U done = 0; done < length; done += hops) {
        const auto along = [&](U k, U ahead) {
          const U cycle = k & (together - 1);
          const U hop = done + (k >> bits) + ahead;
          return hop == length ? heads(cycle) : panel((first + cycle + hop * turn) % m);
        };
        const U rows = lesser(hops, length - done) << bits;
        team.barrier();
        team.transfer(
            Way::in, rows, block.cols, [&](U k) { return along(k, 1); }, window);
        team.barrier();
        team.transfer(
            Way::out, rows, block.cols, [&](U k) { return along(k, 0); }, window);
      }
      first += together;
    }
  }
};

/// Each row draws on the few rows below it. The first rows are set aside for the last ones.
template <class U>
class FineRotation : public Rotation<U> {
 public:
  using Rotation<U>::Rotation;

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block block = this->blocks_[item];
    const U least = this->amount(block.col);
    const U reach = this->amount(block.col + block.cols - 1) - least;
    if (reach == 0) return;
    const Rows panel = this->array_.at(block);
    const Rows heads = scratch_rows(team, block.cols);
    const Rows window = heads.from(reach, 0);
    const U height = this->f_.m.value();

    team.transfer(Way::in, reach, block.cols, panel, heads);
    for (U top = 0; top < height; top += this->window_) {
      const U rows = lesser(this->window_, height - top);
      team.barrier();
      team.transfer(
          Way::in, rows + reach, block.cols,
          [&](U k) { return top + k < height ? panel(top + k) : heads(top + k - height); }, window);
      team.barrier();
      team.transfer(Way::out, rows, block.cols, panel.from(top, 0), [&](U k) {
        return [&, k](Size col) {
          const U turn = this->amount(block.col + col) - least;
          return window(k + (this->inverse_ ? reach - turn : turn))(col);
        };
      });
    }
  }
};

}  // namespace layout::detail::teams
