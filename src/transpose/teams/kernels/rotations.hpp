#pragma once
// Column rotation for columns of any length. Neighbouring columns rotate by nearly the same amount,
// so a panel moves as whole cache lines by the least of its amounts, and what remains is less than
// its width. Columns that rotate by 8, 9, 10 and 11 take a coarse rotation by 8, and a fine one by
// 0, 1, 2 and 3. On a GPU, Kernel::cycles moves the panels.

#include <layout/transpose/teams/kernels/formulas.hpp>

namespace layout::detail::teams {

/// The panels of a rotation.
template <class U>
class Rotation {
 public:
  Rotation(const ShufflePass& pass, const Launch& launch)
      : f_(pass),
        array_(pass, launch),
        blocks_(pass.slices, pass.batch * pass.rows, pass.cols, pass.rows, pass.width),
        window_(static_cast<U>(pass.height)),
        stage_(pass.stage),
        inverse_(pass.inverse) {}

 protected:
  Formulas<U> f_;
  Array array_;
  Blocks blocks_;
  U window_;  ///< Rows that scratch holds on their way.
  Stage stage_;
  bool inverse_;
};

/// Rotating m rows by r has gcd(m, r) cycles, and cycle y visits rows y, y + r, y + 2r... modulo m.
/// Knowing that, a team moves a whole window of a cycle at once, or of several short cycles.
template <class U>
class CoarseRotation : public Rotation<U> {
 public:
  using Rotation<U>::Rotation;

  Size items() const { return this->blocks_.count(); }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Block block = this->blocks_[item];
    const Divisor<U>& m = this->f_.m;
    const U turn = this->f_.panel_turn(this->stage_, this->inverse_, static_cast<U>(block.col),
                                       static_cast<U>(block.cols));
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

template <class Work>
inline constexpr bool is_for_cpus = false;
template <class U>
inline constexpr bool is_for_cpus<CoarseRotation<U>> = true;

/// Each row draws on the few rows below it, which wait in a ring of scratch rows. A team takes one
/// band of `band_rows` rows of a panel, and sets aside the rows that follow it. Where there are
/// several bands, a first launch copies those borders to the workspace.
template <class U>
class FineRotation : public Rotation<U> {
 public:
  FineRotation(const ShufflePass& pass, const Launch& launch)
      : Rotation<U>(pass, launch),
        panels_(this->blocks_.count()),
        borders_(launch.shared),
        border_bytes_(to_size((pass.width - 1) * pass.width * pass.size)),
        band_rows_(static_cast<U>(pass.band_rows)),
        bands_(static_cast<U>(pass.rows / pass.band_rows)),
        saves_(launch.number + 1 < pass.launches) {}

  Size items() const { return panels_.value() * bands_; }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const auto band = static_cast<U>(item / panels_);
    const Block block = this->blocks_[item - band * panels_.value()];
    const Count reach = ahead(block, block.cols - 1);
    if (reach == 0) return;
    const Rows panel = this->array_.at(block);
    const U top = band * band_rows_;
    const bool is_last = band + 1 == bands_;
    const Rows next = panel.from(is_last ? 0 : top + band_rows_, 0);
    const Rows border{borders_ + item * border_bytes_, block.cols * team.size(), team.size()};
    if (saves_) return team.transfer_down(Way::in, reach, block.cols, next, border);

    // With rows of even length, the lanes on a diagonal all have different banks.
    const Rows ring = scratch_rows(team, block.cols + block.cols % 2);
    const Rows heads = ring.from(this->window_, 0);
    team.transfer_down(Way::in, reach, block.cols, either(bands_ > 1, border, next), heads);
    work_down(team, block, panel.from(top, 0), is_last ? this->f_.m.value() - top : band_rows_,
              ring);
  }

 private:
  /// How much further than its first a panel's column rotates.
  LAYOUT_FUNCTION Count ahead(const Block& block, Size col) const {
    const auto left = static_cast<U>(block.col);
    return static_cast<Count>(this->f_.rotation(this->stage_, left + static_cast<U>(col)) -
                              this->f_.rotation(this->stage_, left));
  }

  template <class Team>
  LAYOUT_FUNCTION void work_down(const Team& team, const Block& block, const Rows& band, U height,
                                 const Rows& ring) const {
    const Count reach = ahead(block, block.cols - 1);
    const auto last = static_cast<Count>(this->window_ - 1);  // A power of two, less one.
    const auto ring_from = [&](U first) {
      return [=](Count k) { return ring((static_cast<Count>(first) + k) & last); };
    };
    for (U done = 0, loaded = 0; done < height;) {
      const U rows = lesser<U>(this->window_ - reach, height - done);
      const U needed = done + rows + reach;
      team.barrier();
      if (loaded < height) {
        const U end = lesser(needed, height);
        team.transfer_down(Way::in, end - loaded, block.cols, band.from(loaded, 0),
                           ring_from(loaded));
        loaded = end;
      }
      if (loaded < needed) {
        team.transfer_down(Way::in, needed - loaded, block.cols,
                           ring.from(this->window_ + loaded - height, 0), ring_from(loaded));
        loaded = needed;
      }
      team.barrier();
      team.transfer_down(Way::out, rows, block.cols, band.from(done, 0), [&](Count k) {
        return [&, k](Size col) {
          const Count turn = ahead(block, col);
          return ring_from(done)(k + (this->inverse_ ? reach - turn : turn))(col);
        };
      });
      done += rows;
    }
  }

  Divisor<Size> panels_;
  std::byte* borders_;
  Size border_bytes_;
  U band_rows_, bands_;
  bool saves_;
};

}  // namespace layout::detail::teams
