#pragma once

#include <layout/transpose/teams/kernels/formulas.hpp>
#include <layout/transpose/teams/kernels/slabs.hpp>

namespace layout::detail::teams {

/// Moves slots (elements, rows or the vectors of slabs) along the cycles of a permutation, with no
/// table. A cycle is moved by the thread that owns its lowest slot, which finds that out by walking
/// the cycle until it meets a lower one. That takes no memory at all. Long slots are split into
/// panels that move independently.
///
/// One long cycle would leave all other threads idle. Given workspace, one slot in every `height`
/// is a cut: a first launch saves it, and each stretch from one cut to the next is a walk of its
/// own. Cuts are placed by a hash, because these permutations map regular sets onto themselves.
template <class U>
class CycleMoves {
 public:
  explicit CycleMoves(const Launch& launch)
      : f_(launch.pass),
        slots_(launch.pass),
        count_(static_cast<U>(slot_count(launch.pass))),
        slot_bytes_(to_size(slot_bytes(launch.pass))),
        walks_(launch.pass.batch, slot_count(launch.pass), slot_bytes(launch.pass),
               launch.pass.height, launch.pass.width),
        walk_count_(walks_.count()),
        group_(to_size(launch.pass.group)),
        matrix_bytes_(to_size(launch.pass.rows * launch.pass.cols * launch.pass.pitch)),
        cuts_(to_size(ceil_div(slot_count(launch.pass), launch.pass.height))),
        data_(launch.data),
        saved_(launch.shared),
        stage_(launch.pass.stage),
        inverse_(launch.pass.inverse),
        has_cuts_(launch.pass.launches == 2),
        saves_(has_cuts_ && launch.number == 0) {
    while ((Index{1} << bits_) < launch.pass.height) ++bits_;
  }

  Size items() const { return (walk_count_ + group_ - 1) / group_; }

  template <class Team>
  LAYOUT_FUNCTION void run(const Team& team, Size item) const {
    team.each_thread(lesser(group_, walk_count_ - item * group_),
                     [&](Count k) { walk(team, walks_[item * group_ + k]); });
  }

 private:
  /// Rows of `block` are slots, and its columns are bytes of them.
  template <class Team>
  LAYOUT_FUNCTION void walk(const Team& team, const Block& block) const {
    std::byte* const matrix = data_ + block.layer * matrix_bytes_ + block.col;
    const auto place = [&](U slot) {
      return matrix + (stage_ == Stage::slab_vectors ? slots_.offset(slot) : slot * slot_bytes_);
    };
    const auto saved = [&](U cut) {
      return saved_ + (block.layer * cuts_ + (cut >> bits_)) * slot_bytes_ + block.col;
    };
    const auto first = static_cast<U>(block.row);

    if (const U cut = cut_near(first); has_cuts_ && cut < count_) {
      if (saves_) {
        team.copy(saved(cut), place(cut), block.cols);
      } else {
        U at = cut;
        do {
          const U from = source(at);
          team.copy(place(at), is_cut(from) ? saved(from) : place(from), block.cols);
          at = from;
        } while (!is_cut(at));
      }
    }
    if (saves_) return;
    for (U start = first; start < first + block.rows; ++start) {
      if (!leads_uncut_cycle(start)) continue;
      for (U at = start, from = source(at); from != start; at = from, from = source(at)) {
        team.swap(place(at), place(from), block.cols);
      }
    }
  }

  /// The slot whose content belongs in `slot`.
  LAYOUT_FUNCTION U source(U slot) const {
    if (stage_ == Stage::transpose) return slot % f_.m * f_.n.value() + slot / f_.m;
    if (stage_ == Stage::slab_vectors) return inverse_ ? slots_.target(slot) : slots_.source(slot);
    return inverse_ ? f_.ordered_row_target(slot) : f_.ordered_row_source(slot);
  }

  LAYOUT_FUNCTION bool leads_uncut_cycle(U start) const {
    for (U at = start; !is_cut(at);) {
      at = source(at);
      if (at <= start) return at == start;
    }
    return false;
  }

  LAYOUT_FUNCTION U cut_near(U slot) const {
    constexpr Count golden_ratio = 0x9E3779B1U;
    Count hash = static_cast<Count>(slot >> bits_) * golden_ratio;
    hash = (hash ^ (hash >> 15U)) * golden_ratio;
    const U within = (U{1} << bits_) - 1;
    return (slot & ~within) | ((hash ^ (hash >> 16U)) & within);
  }

  LAYOUT_FUNCTION bool is_cut(U slot) const { return has_cuts_ && cut_near(slot) == slot; }

  Formulas<U> f_;
  Slots<U> slots_;
  U count_;
  Size slot_bytes_;
  Blocks walks_;
  Size walk_count_, group_, matrix_bytes_, cuts_;
  std::byte* data_;
  std::byte* saved_;
  unsigned bits_ = 0;
  Stage stage_;
  bool inverse_, has_cuts_, saves_;
};

}  // namespace layout::detail::teams
