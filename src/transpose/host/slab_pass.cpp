#include <layout/transpose/host/simd.hpp>
#include <layout/transpose/host/slab_pass.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

/// Room for some columns of a slab, each as a row.
Index scratch_bytes(const Step& step, Index cols) {
  return whole_lines(cols * padded_pitch(step.rows * step.inner_bytes));
}

/// With no leftover columns every tile's slots are its own rows, and no tile has to wait.
bool shifts(const Step& step) {
  return step.cols % step.rows != 0;
}

/// The rows by which prefetches run ahead. A swap does most of its work on the last rows: after a
/// quarter of the work it has needed half of them. It also takes them a block at a time.
Index lead_rows(const Step& step) {
  const Index rows = step.rows / 4 + ceil_div(cache_line, step.inner_bytes);
  return round_up(rows, Lookahead::rows_at_once) + Lookahead::rows_at_once;
}

/// Neighbouring tiles of one slab. The leftover columns count as one more, narrower tile.
struct Stretch {
  Index slab;
  Range tiles;
};

/// One worker's view of the slabs. A stretch takes one turn for each tile. If tiles shift, the
/// first turn only reads its tile into scratch, and one more turn at the end writes it.
class SlabWorker {
 public:
  SlabWorker(const Step& step, bool backward, std::byte* data, const Index* slot_offsets,
             std::byte* scratch)
      : step_(step),
        backward_(backward && shifts(step)),
        lead_(lead_rows(step)),
        data_(data),
        slot_offsets_(slot_offsets),
        held_{scratch, padded_pitch(step.rows * step.inner_bytes)},
        passing_{scratch + scratch_bytes(step, step.rows), held_.pitch} {}

  Index turns(const Stretch& stretch) const {
    return stretch.tiles.end - stretch.tiles.begin + (shifts(step_) ? 1 : 0);
  }

  /// The first turn that overwrites what a neighbouring stretch must read in an earlier turn.
  Index first_waiting_turn(const Stretch& stretch) const {
    return backward_ ? 1 : stretch.tiles.end - stretch.tiles.begin;
  }

  /// What a turn needs from memory.
  Stream needs(const Stretch& stretch, Index turn) const {
    const Turn what = turn_of(stretch, turn);
    const bool in_slots = backward_ != (what.kind == Turn::release);
    return {in_slots ? slots(stretch.slab, what.tile) : columns(stretch.slab, what.tile),
            backward_ && what.kind == Turn::swap};
  }

  /// Takes some turns, after which the worker will need `then`.
  void run(const Stretch& stretch, Range turns, const Stream& then = {}) const {
    for (Index turn = turns.begin; turn < turns.end; ++turn) {
      const Stream next = turn + 1 < turns.end ? needs(stretch, turn + 1) : then;
      Lookahead lookahead(Lookahead::once, needs(stretch, turn).tail(lead_), next.head(lead_));
      take(stretch.slab, turn_of(stretch, turn), lookahead);
    }
  }

 private:
  struct Turn {
    enum Kind { hold, swap, pass_leftover, release };
    Kind kind;
    Index tile;
  };

  Turn turn_of(const Stretch& stretch, Index turn) const {
    const auto [begin, end] = stretch.tiles;
    if (shifts(step_) && turn == 0) return {Turn::hold, begin};
    if (turn == end - begin) return {Turn::release, begin};
    const Index tile = backward_ ? end - turn : begin + turn;
    return {width(tile) < step_.rows ? Turn::pass_leftover : Turn::swap, tile};
  }

  void take(Index slab, const Turn& turn, Lookahead& lookahead) const {
    if (turn.kind == Turn::hold) return read(slab, turn.tile, held_, lookahead);
    if (turn.kind == Turn::release) return write(slab, turn.tile, held_, lookahead);
    if (turn.kind == Turn::pass_leftover) {
      read(slab, turn.tile, passing_, lookahead);
      return write(slab, turn.tile, passing_, lookahead);
    }
    Mirror::Tile square{columns(slab, turn.tile).rows, slots(slab, turn.tile).rows};
    if (backward_) std::swap(square.from, square.to);
    swap_transposed({square, square, step_.rows, step_.rows, step_.inner_bytes, true, backward_},
                    lookahead);
  }

  Index width(Index tile) const { return std::min(step_.rows, step_.cols - tile * step_.rows); }

  Region columns(Index slab, Index tile) const {
    const Index first = (slab * step_.cols + tile) * step_.rows;
    return {{data_ + first * step_.inner_bytes, step_.cols * step_.inner_bytes},
            step_.rows,
            width(tile) * step_.inner_bytes};
  }

  Region slots(Index slab, Index tile) const {
    const Index* offsets = slot_offsets_ + (width(tile) < step_.rows ? step_.rows : 0);
    return {
        {columns(slab, tile).rows.base, 0, offsets}, width(tile), step_.rows * step_.inner_bytes};
  }

  void read(Index slab, Index tile, const Rows& scratch, Lookahead& lookahead) const {
    if (backward_) return copy_rows(slots(slab, tile), scratch, lookahead);
    copy_transposed({columns(slab, tile).rows, scratch, step_.rows, width(tile), step_.inner_bytes},
                    lookahead);
  }

  void write(Index slab, Index tile, const Rows& scratch, Lookahead& lookahead) const {
    if (backward_) {
      copy_transposed(
          {scratch, columns(slab, tile).rows, width(tile), step_.rows, step_.inner_bytes},
          lookahead);
    } else {
      const Region to = slots(slab, tile);
      copy_rows({scratch, to.count, to.bytes}, to.rows, lookahead);
    }
  }

  Step step_;
  bool backward_;
  Index lead_;
  std::byte* data_;
  const Index* slot_offsets_;
  Rows held_;
  Rows passing_;
};

/// The byte offsets of a whole tile's slots, then those of the leftover columns, each from the
/// tile's first element.
void write_slot_offsets(const Step& step, Index* offsets) {
  const SlabSlots slots(step.rows, step.cols);
  const Index slot_bytes = step.rows * step.inner_bytes;
  for (Index col = 0; col < step.rows; ++col) offsets[col] = slots.slot_of(col) * slot_bytes;
  for (Index col = 0; col < slots.leftover(); ++col) {
    offsets[step.rows + col] =
        (slots.slot_of(slots.tiles() * step.rows + col) - slots.tiles()) * slot_bytes;
  }
}

}  // namespace

Index SlabPass::workspace_bytes(const Step& step, int workers) {
  const Index leftover = step.cols % step.rows;
  const Index each =
      leftover == 0 ? 0 : scratch_bytes(step, step.rows) + scratch_bytes(step, leftover);
  return offset_table_bytes(2 * step.rows) + workers * each;
}

Index SlabPass::workspace_bytes() const {
  return workspace_bytes(step_, workers_);
}

void SlabPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  auto* slot_offsets = reinterpret_cast<Index*>(workspace);
  write_slot_offsets(step_, slot_offsets);
  const auto tools_of = [&](int worker) {
    return SlabWorker(step_, backward_, data, slot_offsets,
                      workspace + workspace_bytes(step_, worker));
  };
  const Index tiles = ceil_div(step_.cols, step_.rows);

  // Whole slabs, as long as every worker gets one.
  Index done = step_.batch - step_.batch % workers_;
  if (done > 0) {
    workers.run("layout::slabs", workers_, [&](int worker) {
      const SlabWorker tools = tools_of(worker);
      const Range mine = share(done, worker, workers_);
      for (Index slab = mine.begin; slab < mine.end; ++slab) {
        const Stretch whole{slab, {0, tiles}};
        const Stream then =
            slab + 1 < mine.end ? tools.needs({slab + 1, whole.tiles}, 0) : Stream{};
        tools.run(whole, {0, tools.turns(whole)}, then);
      }
    });
  }

  // The others are cut into stretches, one a worker, with a barrier where stretches meet.
  while (done < step_.batch) {
    const Index stretches = std::min(tiles, ceil_div(workers_, step_.batch - done));
    const Index slabs = std::min(step_.batch - done, workers_ / stretches);
    for (const bool first_half : {true, false}) {
      if (!first_half && !shifts(step_)) break;
      workers.run("layout::slabs", static_cast<int>(slabs * stretches), [&](int worker) {
        const SlabWorker tools = tools_of(worker);
        const Stretch mine{done + worker / stretches, share(tiles, worker % stretches, stretches)};
        const Index waiting = tools.first_waiting_turn(mine);
        tools.run(mine, first_half ? Range{0, waiting} : Range{waiting, tools.turns(mine)});
      });
    }
    done += slabs;
  }
}

std::string SlabPass::describe() const {
  return "transpose the tiles of " + std::to_string(step_.batch) + " slabs of " +
         std::to_string(step_.rows) + " x " + std::to_string(step_.cols) + " elements of " +
         std::to_string(step_.inner_bytes) + " bytes\n";
}

}  // namespace layout::detail::host
