#include <layout/transpose/host/passes/vectors/slab_pass.hpp>
#include <layout/transpose/host/simd/simd.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

/// A head is the start of a vector of the first tile: as much of it as lands in the row above.
/// Without spare bytes, heads are half a slot long on average.
Index heads_bytes(const Slabs& slabs) {
  const Index tile_bytes = slabs.step.rows * slabs.slot_bytes();
  return whole_lines(slabs.spare_bytes == 0 ? tile_bytes / 2 : tile_bytes);
}

/// Room for the leftover columns of a slab, each as a row.
Index leftover_bytes(const Slabs& slabs) {
  return whole_lines(slabs.step.cols % slabs.step.rows * padded_pitch(slabs.slot_bytes()));
}

/// Neighbouring tiles of one slab. The last stretch of a slab has the leftover columns too, as one
/// more, narrower tile.
struct Stretch {
  Index slab;
  Range tiles;
};

/// One worker's view of the slabs. A stretch takes one turn for each tile.
///
/// The slots of its first tile start in what another tile has yet to read. So the heads of those
/// vectors wait in scratch until the others are done. Going backward, they are fetched first.
class SlabWorker {
 public:
  SlabWorker(const Slabs& slabs, bool backward, std::byte* data, const Index* slot_offsets,
             std::byte* scratch)
      : step_(slabs.step),
        row_bytes_(slabs.row_bytes()),
        slot_bytes_(slabs.slot_bytes()),
        shift_(slabs.shift()),
        backward_(backward && shift_),
        lead_(diagonal_lead(step_.rows, step_.inner_bytes)),
        data_(data),
        slot_offsets_(slot_offsets),
        heads_(scratch),
        leftover_{shift_ ? scratch + heads_bytes(slabs) : nullptr, padded_pitch(slot_bytes_)} {}

  /// The part of the work that neighbouring stretches must finish before any goes on.
  void start(const Stretch& stretch, const RowQueue& then) const {
    backward_ ? move_heads(stretch) : take_turns(stretch, then);
  }

  void finish(const Stretch& stretch, const RowQueue& then) const {
    if (shift_) backward_ ? take_turns(stretch, then) : move_heads(stretch);
  }

  /// What a turn needs from memory.
  RowQueue needs(const Stretch& stretch, Index turn) const {
    const Index tile = tile_of(stretch, turn);
    if (!backward_) return {columns(stretch.slab, tile)};
    return {slots(stretch.slab, tile), width(tile) == step_.rows};
  }

 private:
  Index tile_of(const Stretch& stretch, Index turn) const {
    return backward_ ? stretch.tiles.end - 1 - turn : stretch.tiles.begin + turn;
  }

  Index width(Index tile) const { return std::min(step_.rows, step_.cols - tile * step_.rows); }

  Region columns(Index slab, Index tile) const {
    return {{data_ + (slab * row_bytes_ + tile * step_.inner_bytes) * step_.rows, row_bytes_},
            step_.rows,
            width(tile) * step_.inner_bytes};
  }

  Region slots(Index slab, Index tile) const {
    const Index* offsets = slot_offsets_ + (width(tile) < step_.rows ? step_.rows : 0);
    return {{columns(slab, tile).rows.base, 0, offsets}, width(tile), slot_bytes_};
  }

  void take_turns(const Stretch& stretch, const RowQueue& then) const {
    const Index turns = stretch.tiles.end - stretch.tiles.begin;
    for (Index turn = 0; turn < turns; ++turn) {
      const RowQueue next = turn + 1 < turns ? needs(stretch, turn + 1) : then;
      Lookahead lookahead(Lookahead::once, needs(stretch, turn).tail(lead_), next.head(lead_));
      const Index tile = tile_of(stretch, turn);
      const Rows rows = columns(stretch.slab, tile).rows;
      if (width(tile) < step_.rows) {
        move_leftover(rows, slots(stretch.slab, tile), lookahead);
      } else if (shift_ && tile == stretch.tiles.begin) {
        if (backward_) shift_first_tile(rows, lookahead);
        swap(rows, rows, lookahead);
        if (!backward_) shift_first_tile(rows, lookahead);
      } else {
        swap(rows, slots(stretch.slab, tile).rows, lookahead);
      }
    }
  }

  void swap(const Rows& rows, const Rows& slots, Lookahead& lookahead) const {
    const TilePair::FromTo square{backward_ ? slots : rows, backward_ ? rows : slots};
    kernels()->swap_transposed(
        {square, square, step_.rows, step_.rows, step_.inner_bytes, true, backward_}, lookahead);
  }

  void move_leftover(const Rows& rows, const Region& slots, Lookahead& lookahead) const {
    if (backward_) kernels()->copy_rows(slots, leftover_, lookahead);
    copy_transposed({rows, leftover_, step_.rows, slots.count, step_.inner_bytes}, backward_,
                    lookahead);
    if (!backward_)
      kernels()->copy_rows({leftover_, slots.count, slot_bytes_}, slots.rows, lookahead);
  }

  Index head_bytes(Index row) const { return row * row_bytes_ - slot_offsets_[row]; }

  /// Takes the heads off a tile's rows, and moves the rest of each to its place in its slot.
  void shift_first_tile(const Rows& rows, Lookahead& lookahead) const {
    std::byte* saved = heads_;
    for (Index row = 0; row < step_.rows; saved += head_bytes(row++)) {
      const Index head = head_bytes(row);
      lookahead.advance(slot_bytes_);
      if (!backward_) move_bytes(rows[row], saved, head, false);
      move_bytes(rows[row] + head, rows[row], slot_bytes_ - head, backward_);
      if (backward_) move_bytes(saved, rows[row], head, false);
    }
  }

  void move_heads(const Stretch& stretch) const {
    const Rows first = slots(stretch.slab, stretch.tiles.begin).rows;
    std::byte* saved = heads_;
    for (Index row = 0; row < step_.rows; saved += head_bytes(row++)) {
      move_bytes(saved, first[row], head_bytes(row), backward_);
    }
  }

  Step step_;
  Index row_bytes_;
  Index slot_bytes_;
  bool shift_;
  bool backward_;
  Index lead_;
  std::byte* data_;
  const Index* slot_offsets_;
  std::byte* heads_;
  Rows leftover_;
};

/// The byte offsets of a whole tile's slots, then those of the leftover columns, each from the
/// tile's first element.
void write_slot_offsets(const Slabs& slabs, Index* offsets) {
  const Step& step = slabs.step;
  const SlabSlots slots(slabs);
  const Index slot_bytes = slabs.slot_bytes();
  for (Index col = 0; col < step.rows; ++col) offsets[col] = slots.slot_of(col) * slot_bytes;
  for (Index col = 0; col < step.cols % step.rows; ++col) {
    offsets[step.rows + col] =
        (slots.slot_of(slots.tiles() * step.rows + col) - slots.tiles()) * slot_bytes;
  }
}

}  // namespace

Index SlabPass::workspace_bytes(const Slabs& slabs, int workers) {
  const Index each = slabs.shift() ? heads_bytes(slabs) + leftover_bytes(slabs) : 0;
  return offset_table_bytes(2 * slabs.step.rows) + workers * each;
}

void SlabPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const Step& step = slabs_.step;
  auto* slot_offsets = reinterpret_cast<Index*>(workspace);
  write_slot_offsets(slabs_, slot_offsets);
  const auto tools_of = [&](int worker) {
    return SlabWorker(slabs_, backward(), data, slot_offsets,
                      workspace + workspace_bytes(slabs_, worker));
  };
  const Index tiles = ceil_div(step.cols, step.rows);

  // Whole slabs, as long as every worker gets one.
  Index done = step.batch - step.batch % workers_;
  if (done > 0) {
    workers.run("layout::slabs", workers_, [&](int worker) {
      const SlabWorker tools = tools_of(worker);
      const Range mine = share(done, worker, workers_);
      for (Index slab = mine.begin; slab < mine.end; ++slab) {
        const Stretch whole{slab, {0, tiles}};
        const RowQueue then =
            slab + 1 < mine.end ? tools.needs({slab + 1, whole.tiles}, 0) : RowQueue{};
        tools.start(whole, then);
        tools.finish(whole, then);
      }
    });
  }

  // The others are cut into stretches, one a worker, with a barrier where stretches meet.
  const Index squares = step.cols / step.rows;
  while (done < step.batch) {
    const Index stretches = std::min(squares, ceil_div(workers_, step.batch - done));
    const Index slabs = std::min(step.batch - done, workers_ / stretches);
    const auto on_all = [&](void (SlabWorker::*task)(const Stretch&, const RowQueue&) const) {
      workers.run("layout::slabs", static_cast<int>(slabs * stretches), [&](int worker) {
        Stretch mine{done + worker / stretches, share(squares, worker % stretches, stretches)};
        if (mine.tiles.end == squares) mine.tiles.end = tiles;
        (tools_of(worker).*task)(mine, {});
      });
    };
    on_all(&SlabWorker::start);
    if (slabs_.shift()) on_all(&SlabWorker::finish);
    done += slabs;
  }
}

std::string SlabPass::describe() const {
  const Step& step = slabs_.step;
  return "transpose the tiles of " + std::to_string(step.batch) + " slabs of " +
         std::to_string(step.rows) + " x " + std::to_string(step.cols) + " elements of " +
         std::to_string(step.inner_bytes) + " bytes\n";
}

}  // namespace layout::detail::host
