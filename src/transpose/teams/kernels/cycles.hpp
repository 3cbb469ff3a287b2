#pragma once

#include <layout/transpose/teams/kernels/formulas.hpp>
#include <layout/transpose/teams/kernels/slots.hpp>

namespace layout::detail::teams {

/// Moves slots (elements, rows or the vectors of slabs) along the cycles of a permutation, with no
/// table. A cycle is moved by the walk that owns its lowest slot, which is found by following the
/// cycle until a lower one turns up. That takes no memory at all. Long slots are split into parts
/// that move independently. In a column stage each panel of columns has a permutation of its own.
///
/// One long cycle would leave all other walks idle. Given workspace, one slot in every
/// `cut_spacing` is a cut: a first launch saves it, and each stretch from one cut to the next is a
/// walk of its own. Cuts are placed by a hash, because these permutations map regular sets onto
/// themselves.
///
/// A 2 x 3 transpose has the cycle 1 <- 3 <- 4 <- 2 <- 1. With cuts at 1 and 4, one walk does
/// 1 <- 3 <- saved 4, while another does 4 <- 2 <- saved 1.
template <class U>
class CycleMoves {
 public:
  CycleMoves(const CyclePass& pass, const Launch& launch)
      : f_(pass),
        slots_(pass),
        count_(static_cast<U>(slot_count(pass))),
        panel_cols_(static_cast<U>(pass.panel_cols)),
        panels_(ceil_div(slot_bytes(pass), panel_bytes(pass))),
        panel_bytes_(to_size(panel_bytes(pass))),
        slot_bytes_(to_size(slot_bytes(pass))),
        walks_(pass.batch * static_cast<Index>(panels_.value()), slot_count(pass),
               panel_bytes(pass), pass.cut_spacing, pass.walk_bytes),
        walk_count_(walks_.count()),
        group_(to_size(pass.walks_a_team)),
        matrix_bytes_(to_size(pass.rows * pass.cols * pass.pitch)),
        cuts_(to_size(ceil_div(slot_count(pass), pass.cut_spacing))),
        data_(launch.data),
        saved_(launch.shared),
        bits_(bits_for(pass.cut_spacing)),
        group_bits_(bits_for(pass.walks_a_team)),
        stage_(pass.stage),
        inverse_(pass.inverse),
        turns_(has_turning_panels(pass)),
        has_cuts_(pass.launches == 2),
        has_both_(has_cuts_ && launch.number == 1) {}

  Size items() const { return (walk_count_ + group_ - 1) / group_ * (has_both_ ? 2 : 1); }

  /// Stretches and uncut cycles are both long chains of waits, so different teams take them.
  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    const Size half = has_both_ ? item / 2 : item;
    const Size first = half * group_;
    const auto count = static_cast<Count>(lesser(group_, walk_count_ - first));
    // The two kinds change places at random, or an even number of teams would each get one kind.
    if (!has_cuts_ || (has_both_ && (item + (hash(static_cast<Count>(half)) >> 31U)) % 2 == 1)) {
      return move_uncut_cycles(team, first, count);
    }
    team.each_walk(count, [&](Count k) { move_stretch(team, find(first + k)); });
  }

 private:
  /// One part of `cut_spacing` slots.
  struct Walk {
    std::byte* matrix;
    Size saved;  ///< Where the workspace holds this part of the first cut.
    Size bytes;  ///< Zero when there is nothing to move.
    U first, turn;
  };

  LAYOUT_FUNCTION Walk find(Size number) const {
    Block block = walks_[number];
    U turn = 0;
    if (turns_) {
      const Size matrix = block.layer / panels_;
      const auto panel = static_cast<U>(block.layer - matrix * panels_.value());
      block.layer = matrix;
      block.col += panel * panel_bytes_;
      block.cols = lesser(block.cols, slot_bytes_ - lesser(block.col, slot_bytes_));
      const U left = panel * panel_cols_;
      turn = f_.panel_turn(stage_, inverse_, left, lesser(panel_cols_, f_.n.value() - left));
      if (stage_ == Stage::rotation && turn == 0) block.cols = 0;
    }
    return {data_ + block.layer * matrix_bytes_ + block.col,
            block.layer * cuts_ * slot_bytes_ + block.col, block.cols, static_cast<U>(block.row),
            turn};
  }

  /// Low slots lead most cycles, so a walk tests slots from all over the matrix, not its own.
  template <class Team>
  LAYOUT_FUNCTION void move_uncut_cycles(const Team& team, Size first, Count count) const {
    const auto walks = static_cast<Count>(group_ - 1);
    const auto start_of = [&](const Walk& walk, Count k) {
      return (walk.first >> bits_) + (k >> group_bits_) * static_cast<U>(cuts_);
    };
    team.each_walk_where(
        1U << (bits_ + group_bits_),
        [&](Count k) {
          if ((k & walks) >= count) return false;
          const Walk walk = find(first + (k & walks));
          return walk.bytes > 0 && leads_uncut_cycle(start_of(walk, k), walk.turn);
        },
        [&](Count k) {
          const Walk walk = find(first + (k & walks));
          const U start = start_of(walk, k);
          for (U at = start, from = 0; (from = source(at, walk.turn, stage_, inverse_)) != start;
               at = from) {
            team.swap(address(walk, at, stage_), address(walk, from, stage_), walk.bytes);
          }
        });
  }

  template <class Team>
  LAYOUT_FUNCTION void move_stretch(const Team& team, const Walk& walk) const {
    const U cut = walk.first + cut_among(walk.first);
    if (cut >= count_ || walk.bytes == 0) return;
    if (!has_both_) {
      // Saving a cut is a stretch of one hop.
      const Hop hop{address(walk, cut, stage_), true};
      return team.follow(saved(walk, cut), walk.bytes, [hop] { return hop; });
    }
    // Every instruction of a hop delays the whole stretch, so each permutation has its own loop.
    if (stage_ == Stage::transpose) return follow<Stage::transpose, false>(team, walk, cut);
    if (stage_ == Stage::rotation) return follow<Stage::rotation, false>(team, walk, cut);
    if (stage_ == Stage::slab_vectors) {
      return inverse_ ? follow<Stage::slab_vectors, true>(team, walk, cut)
                      : follow<Stage::slab_vectors, false>(team, walk, cut);
    }
    return inverse_ ? follow<Stage::column_shuffle, true>(team, walk, cut)
                    : follow<Stage::column_shuffle, false>(team, walk, cut);
  }

  template <Stage stage, bool inverse, class Team>
  LAYOUT_FUNCTION void follow(const Team& team, const Walk& walk, U cut) const {
    team.follow(address(walk, cut, stage), walk.bytes, [&, at = cut]() mutable {
      at = source(at, walk.turn, stage, inverse);
      Hop hop{address(walk, at, stage), is_cut(at)};
      if (hop.is_last) hop.from = saved(walk, at);
      return hop;
    });
  }

  LAYOUT_FUNCTION std::byte* address(const Walk& walk, U slot, Stage stage) const {
    return walk.matrix + (stage == Stage::slab_vectors ? slots_.offset(slot) : slot * slot_bytes_);
  }

  LAYOUT_FUNCTION std::byte* saved(const Walk& walk, U cut) const {
    return saved_ + walk.saved + (cut >> bits_) * slot_bytes_;
  }

  /// The slot whose content belongs in `slot`.
  LAYOUT_FUNCTION U source(U slot, U turn, Stage stage, bool inverse) const {
    if (stage == Stage::slab_vectors) return inverse ? slots_.target(slot) : slots_.source(slot);
    if (stage == Stage::transpose) return slot % f_.m * f_.n.value() + slot / f_.m;
    if (stage == Stage::rotation) return f_.turned(slot, turn);
    return inverse ? f_.ordered_row_target(f_.turned(slot, turn))
                   : f_.turned(f_.ordered_row_source(slot), turn);
  }

  LAYOUT_FUNCTION bool leads_uncut_cycle(U start, U turn) const {
    // The cycles of a rotation start below gcd(m, turn), which spares most slots a long search.
    if (start >= (stage_ == Stage::rotation ? lesser(turn, count_ - turn) : count_)) return false;
    for (U at = start; !has_cuts_ || !is_cut(at);) {
      at = source(at, turn, stage_, inverse_);
      if (at <= start) return at == start;
    }
    return false;
  }

  /// Its top bits are the good ones. It is quadratic, since the permutations are nearly linear.
  LAYOUT_FUNCTION static Count hash(Count value) {
    return (value * 0x9E3779B1U + 0x7F4A7C15U) * value;
  }

  /// Which of the `cut_spacing` slots around `slot` is the cut.
  LAYOUT_FUNCTION Count cut_among(U slot) const {
    return hash(static_cast<Count>(slot >> bits_)) >> (32 - bits_);
  }

  LAYOUT_FUNCTION bool is_cut(U slot) const {
    return (static_cast<Count>(slot) & ((1U << bits_) - 1)) == cut_among(slot);
  }

  Formulas<U> f_;
  Slots<U> slots_;
  U count_, panel_cols_;
  Divisor<Size> panels_;
  Size panel_bytes_, slot_bytes_;
  Blocks walks_;
  Size walk_count_, group_, matrix_bytes_, cuts_;
  std::byte* data_;
  std::byte* saved_;
  Count bits_, group_bits_;  ///< `cut_spacing` and `walks_a_team` are powers of two.
  Stage stage_;
  bool inverse_, turns_, has_cuts_, has_both_;
};

}  // namespace layout::detail::teams
