#include <layout/transpose/host/passes/vectors/spread_pass.hpp>

#include <layout/transpose/host/passes/tiles/square_pass.hpp>
#include <layout/transpose/host/simd/simd.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>

namespace layout::detail::host {
namespace {

Index spare_bytes(const SpreadSlabs& slabs) {
  return whole_lines(slabs.step.batch * slabs.spare_cols() * slabs.slot_bytes());
}

/// Whether a worker may start or end in the middle of rows that shift.
bool holds_a_tile(const SpreadSlabs& slabs, int workers) {
  return slabs.most_shift() > 0 && slabs.step.batch % workers != 0;
}

Index held_tile_bytes(const SpreadSlabs& slabs, int workers) {
  return holds_a_tile(slabs, workers) ? whole_lines(slabs.step.rows * slabs.slot_bytes()) : 0;
}

/// Whether elements move to the right, so that tiles must be taken from right to left. A pass moves
/// them towards the slots, and when it runs backward away from them.
bool moves_right(const SpreadSlabs& slabs, bool backward) {
  return slabs.most_shift() > 0 && slabs.slot_side == (backward ? SlotSide::left : SlotSide::right);
}

/// One worker's tiles, numbered slab by slab. Each copy is written for the forward direction, and
/// turns round with `backward_`. The order of tiles, parts and rows depends on `rightward_` alone.
class SpreadWorker {
 public:
  SpreadWorker(const SpreadSlabs& slabs, const SpreadSlots& slots, Index edge, bool backward,
               int worker, int workers, std::byte* data, std::byte* workspace)
      : slabs_(slabs),
        slots_(slots),
        height_(slabs.step.rows),
        bytes_(slabs.step.inner_bytes),
        tiles_(slabs.tiles()),
        edge_(edge),
        parts_(ceil_div(height_, edge)),
        backward_(backward),
        rightward_(moves_right(slabs, backward)),
        data_(data),
        spares_(workspace),
        mine_(share(slabs.step.batch * tiles_, worker, workers)),
        my_spares_(share(slabs.step.batch * slabs.spare_cols(), worker, workers)) {
    std::byte* const tables = workspace + spare_bytes(slabs);
    const Index table_bytes = offset_table_bytes(2 * height_);
    row_offsets_ = reinterpret_cast<Index*>(tables + worker * table_bytes);
    slot_offsets_ = row_offsets_ + height_;
    // A neighbour's slots reach into the tile next to them, so that one waits in the workspace.
    const bool holds_last = slabs.slot_side == SlotSide::left;
    const Index border = holds_last ? mine_.end : mine_.begin;
    if (!holds_a_tile(slabs, workers) || border % tiles_ == 0 || mine_.begin == mine_.end) return;
    held_tile_ = holds_last ? --mine_.end : mine_.begin++;
    held_ = tables + workers * table_bytes +
            (holds_last ? worker : worker - 1) * held_tile_bytes(slabs, workers);
  }

  void set_aside() const {
    const Index spare_cols = slabs_.spare_cols();
    for (Index spare = my_spares_.begin; spare < my_spares_.end;) {
      const Index col = spare % spare_cols;
      const bool in_front = col < slabs_.first_col();
      const Index count =
          std::min((in_front ? slabs_.first_col() : spare_cols) - col, my_spares_.end - spare);
      take_columns(spare / spare_cols, col + (in_front ? 0 : tiles_ * height_), count,
                   spares_ + spare * slabs_.slot_bytes());
      spare += count;
    }
    if (held_ == nullptr) return;
    take_columns(held_tile_ / tiles_, slabs_.first_col() + held_tile_ % tiles_ * height_, height_,
                 held_);
  }

  void swap_tiles() const {
    for (Index done = 0, count = mine_.end - mine_.begin; done < count;) {
      const Index first = rightward_ ? mine_.end - 1 - done : mine_.begin + done;
      const Index tile = first % tiles_;
      const Index stretch = std::min(rightward_ ? tile + 1 : tiles_ - tile, count - done);
      tabulate_slab(first / tiles_);
      swap_stretch(tile, stretch);
      done += stretch;
    }
  }

  void put_in() const {
    const Index slot_bytes = slabs_.slot_bytes();
    for (Index spare = my_spares_.begin; spare < my_spares_.end; ++spare) {
      move_bytes(spares_ + spare * slot_bytes, data_ + slots_.slot_of_spare(spare) * slot_bytes,
                 slot_bytes, backward_);
    }
    if (held_ == nullptr) return;
    tabulate_slab(held_tile_ / tiles_);
    for (Index row = 0; row < height_; ++row) {
      move_bytes(held_ + row * slot_bytes,
                 data_ + slot_offsets_[row] + held_tile_ % tiles_ * slot_bytes, slot_bytes,
                 backward_);
    }
  }

 private:
  /// Whether a part is wanted where it is read, or where it is written.
  enum Place { source, target };

  /// Two parts of a tile that are opposite each other across its diagonal. Turns count the rows and
  /// columns of parts from the side that the elements move to.
  struct PartPair {
    Index tile, turn, other_turn;
  };

  void tabulate_slab(Index slab) const {
    for (Index row = 0; row < height_; ++row) {
      const Index position = slots_.place_of(slab * height_ + row);
      row_offsets_[row] = position * slabs_.step.cols * bytes_;
      slot_offsets_[row] = slots_.first_slot(position) * slabs_.slot_bytes();
    }
  }

  void take_columns(Index slab, Index col, Index count, std::byte* vectors) const {
    tabulate_slab(slab);
    const Rows rows{data_ + col * bytes_, 0, row_offsets_};
    Lookahead none;
    copy_transposed({rows, {vectors, slabs_.slot_bytes()}, height_, count, bytes_}, backward_,
                    none);
  }

  /// The part in the rows of `turn` and the columns of `other_turn`.
  Region part(Index tile, Index turn, Index other_turn, Place place) const {
    const auto first = [&](Index nth) { return (rightward_ ? parts_ - 1 - nth : nth) * edge_; };
    const Index row = first(turn);
    const Index col = first(other_turn);
    const bool in_slots = place == (backward_ ? source : target);
    return {{data_ + (tile * height_ + col + (in_slots ? 0 : slabs_.first_col())) * bytes_, 0,
             (in_slots ? slot_offsets_ : row_offsets_) + row},
            std::min(edge_, height_ - row),
            std::min(edge_, height_ - col) * bytes_};
  }

  PartPair after(PartPair pair) const {
    if (pair.other_turn < pair.turn) return {pair.tile, pair.turn, pair.other_turn + 1};
    if (pair.turn + 1 < parts_) return {pair.tile, pair.turn + 1, 0};
    return {pair.tile + (rightward_ ? -1 : 1), 0, 0};
  }

  /// The rows of its upper part that a swap needs at its start.
  Index lead(const PartPair& pair) const {
    return pair.turn == pair.other_turn ? diagonal_lead(edge_, bytes_) : tuning::square_lead;
  }

  Region upper(const PartPair& p, Place place) const {
    return part(p.tile, p.turn, p.other_turn, place);
  }
  Region lower(const PartPair& p, Place place) const {
    return part(p.tile, p.other_turn, p.turn, place);
  }

  /// All of a lower part is needed at once, an upper one row by row. The parts of a large tile
  /// shift onto lines that have left the cache, so those are fetched too.
  Lookahead look_ahead(const PartPair& pair, const PartPair& next, bool has_next) const {
    const auto queue = [&](const Region& region) {
      return RowQueue{has_next ? region : Region{}, rightward_};
    };
    const auto lower_of_next = [&](Place place) {
      return queue(next.turn == next.other_turn ? Region{} : lower(next, place));
    };
    const RowQueue rest = RowQueue{upper(pair, source), rightward_}.tail(lead(pair));
    const RowQueue next_upper = queue(upper(next, source));
    if (parts_ == 1 || slabs_.most_shift() == 0) {
      return {Lookahead::once, rest, lower_of_next(source), next_upper.head(lead(next))};
    }
    const auto bytes_of = [&](const PartPair& p) {
      return upper(p, source).count * upper(p, source).bytes * (p.turn == p.other_turn ? 1 : 2);
    };
    return {bytes_of(pair),
            2 * bytes_of(next),
            {lower_of_next(source), lower_of_next(target), next_upper, queue(upper(next, target))}};
  }

  void swap_stretch(Index first_tile, Index count) const {
    PartPair next{first_tile, 0, 0};
    for (Index left = count * (parts_ * (parts_ + 1) / 2); left > 0; --left) {
      const PartPair pair = std::exchange(next, after(next));
      const Region above = upper(pair, source);
      const Region below = lower(pair, source);
      Lookahead lookahead = look_ahead(pair, next, left > 1);
      kernels()->swap_transposed({{above.rows, upper(pair, target).rows},
                                  {below.rows, lower(pair, target).rows},
                                  above.count,
                                  below.count,
                                  bytes_,
                                  pair.turn == pair.other_turn,
                                  rightward_},
                                 lookahead);
    }
  }

  const SpreadSlabs& slabs_;
  const SpreadSlots& slots_;
  Index height_, bytes_, tiles_;
  Index edge_, parts_;  ///< Of a part, and the parts along one side of a tile.
  bool backward_;
  bool rightward_;
  std::byte* data_;
  std::byte* spares_;
  Range mine_;
  Range my_spares_;
  Index* row_offsets_ = nullptr;  ///< Of the rows of the present slab, and of their first slots.
  Index* slot_offsets_ = nullptr;
  std::byte* held_ = nullptr;
  Index held_tile_ = 0;
};

}  // namespace

Index SpreadPass::workspace_bytes(const SpreadSlabs& slabs, int workers) {
  return spare_bytes(slabs) + workers * offset_table_bytes(2 * slabs.step.rows) +
         (workers - 1) * held_tile_bytes(slabs, workers);
}

Index SpreadPass::good_edge(const Step& step) {
  if (step.rows * step.rows * step.inner_bytes <= tuning::whole_tile_bytes()) return step.rows;
  const Index most = std::max<Index>(tile_edge(tuning::part_bytes(), step.inner_bytes), 1);
  return even_edge(step.rows, most, step.inner_bytes);
}

void SpreadPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const auto on_all = [&](void (SpreadWorker::*task)() const) {
    workers.run("layout::spread", workers_, [&](int worker) {
      (SpreadWorker(slabs_, slots_, edge_, backward(), worker, workers_, data, workspace).*task)();
    });
  };
  on_all(backward() ? &SpreadWorker::put_in : &SpreadWorker::set_aside);
  on_all(&SpreadWorker::swap_tiles);
  on_all(backward() ? &SpreadWorker::set_aside : &SpreadWorker::put_in);
}

std::string SpreadPass::describe() const {
  const Step& step = slabs_.step;
  return "transpose the tiles of " + std::to_string(step.batch) + " spread slabs of " +
         std::to_string(step.rows) + " x " + std::to_string(step.cols) + " elements of " +
         std::to_string(step.inner_bytes) + " bytes\n";
}

}  // namespace layout::detail::host
