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

/// One worker's tiles, numbered slab by slab. Each copy is written for the forward direction, and
/// turns round otherwise.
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
        descending_(slabs.most_shift() > 0 && slabs.slots_lead == backward),
        data_(data),
        spares_(workspace),
        mine_(share(slabs.step.batch * tiles_, worker, workers)),
        my_spares_(share(slabs.step.batch * slabs.spare_cols(), worker, workers)) {
    std::byte* const tables = workspace + spare_bytes(slabs);
    const Index table_bytes = offset_table_bytes(2 * height_);
    row_offsets_ = reinterpret_cast<Index*>(tables + worker * table_bytes);
    slot_offsets_ = row_offsets_ + height_;
    // The neighbour's slots reach into the tile next to them.
    const Index border = slabs.slots_lead ? mine_.end : mine_.begin;
    if (!holds_a_tile(slabs, workers) || border % tiles_ == 0 || mine_.begin == mine_.end) return;
    held_tile_ = slabs.slots_lead ? --mine_.end : mine_.begin++;
    held_ = tables + workers * table_bytes +
            (slabs.slots_lead ? worker : worker - 1) * held_tile_bytes(slabs, workers);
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
      const Index first = descending_ ? mine_.end - 1 - done : mine_.begin + done;
      const Index tile = first % tiles_;
      const Index stretch = std::min(descending_ ? tile + 1 : tiles_ - tile, count - done);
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
  /// Two mirrored parts of a tile. They come in an order in which every row is read from one end.
  struct Pair {
    Index tile, turn, other_turn;
  };

  void tabulate_slab(Index slab) const {
    for (Index row = 0; row < height_; ++row) {
      const Index place = slots_.place_of(slab * height_ + row);
      row_offsets_[row] = place * slabs_.step.cols * bytes_;
      slot_offsets_[row] = slots_.first_slot(place) * slabs_.slot_bytes();
    }
  }

  void take_columns(Index slab, Index col, Index count, std::byte* vectors) const {
    tabulate_slab(slab);
    const Rows rows{data_ + col * bytes_, 0, row_offsets_};
    Lookahead none;
    copy_transposed({rows, {vectors, slabs_.slot_bytes()}, height_, count, bytes_}, backward_,
                    none);
  }

  /// The part in the rows of `turn` and the columns of `other_turn`, before or after it moves.
  Region part(Index tile, Index turn, Index other_turn, bool moved) const {
    const auto first = [&](Index nth) { return (descending_ ? parts_ - 1 - nth : nth) * edge_; };
    const Index row = first(turn);
    const Index col = first(other_turn);
    const bool in_slots = moved != backward_;
    return {{data_ + (tile * height_ + col + (in_slots ? 0 : slabs_.first_col())) * bytes_, 0,
             (in_slots ? slot_offsets_ : row_offsets_) + row},
            std::min(edge_, height_ - row),
            std::min(edge_, height_ - col) * bytes_};
  }

  Pair after(Pair pair) const {
    if (pair.other_turn < pair.turn) return {pair.tile, pair.turn, pair.other_turn + 1};
    if (pair.turn + 1 < parts_) return {pair.tile, pair.turn + 1, 0};
    return {pair.tile + (descending_ ? -1 : 1), 0, 0};
  }

  /// The rows of its upper part that a swap needs at its start.
  Index lead(const Pair& pair) const {
    return pair.turn == pair.other_turn ? diagonal_lead(edge_, bytes_) : tuning::square_lead;
  }

  Region upper(const Pair& p, bool moved) const {
    return part(p.tile, p.turn, p.other_turn, moved);
  }
  Region lower(const Pair& p, bool moved) const {
    return part(p.tile, p.other_turn, p.turn, moved);
  }

  /// All of a lower part is needed at once, an upper one row by row. The parts of a large tile
  /// shift onto lines that have left the cache, so those are fetched too.
  Lookahead look_ahead(const Pair& pair, const Pair& next, bool has_next) const {
    const auto stream = [&](const Region& region) {
      return Stream{has_next ? region : Region{}, descending_};
    };
    const auto lower_of_next = [&](bool moved) {
      return stream(next.turn == next.other_turn ? Region{} : lower(next, moved));
    };
    const Stream rest = Stream{upper(pair, false), descending_}.tail(lead(pair));
    const Stream next_upper = stream(upper(next, false));
    if (parts_ == 1 || slabs_.most_shift() == 0) {
      return {Lookahead::once, rest, lower_of_next(false), next_upper.head(lead(next))};
    }
    const auto bytes_of = [&](const Pair& p) {
      return upper(p, false).count * upper(p, false).bytes * (p.turn == p.other_turn ? 1 : 2);
    };
    return {bytes_of(pair),
            2 * bytes_of(next),
            {lower_of_next(false), lower_of_next(true), next_upper, stream(upper(next, true))}};
  }

  void swap_stretch(Index first_tile, Index count) const {
    Pair next{first_tile, 0, 0};
    for (Index left = count * (parts_ * (parts_ + 1) / 2); left > 0; --left) {
      const Pair pair = std::exchange(next, after(next));
      const Region above = upper(pair, false);
      const Region below = lower(pair, false);
      Lookahead lookahead = look_ahead(pair, next, left > 1);
      swap_transposed({{above.rows, upper(pair, true).rows},
                       {below.rows, lower(pair, true).rows},
                       above.count,
                       below.count,
                       bytes_,
                       pair.turn == pair.other_turn,
                       descending_},
                      lookahead);
    }
  }

  const SpreadSlabs& slabs_;
  const SpreadSlots& slots_;
  Index height_, bytes_, tiles_, edge_, parts_;
  bool backward_;
  bool descending_;  ///< Elements move to the right.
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
  const Index per_line = std::max<Index>(cache_line / step.inner_bytes, 1);
  return round_up(ceil_div(step.rows, ceil_div(step.rows, most)), per_line);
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
