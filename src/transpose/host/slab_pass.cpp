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

/// One worker's view of the slabs. The leftover columns count as one more, narrower tile.
class SlabWorker {
 public:
  SlabWorker(const Step& step, bool backward, std::byte* data, const Index* slot_offsets,
             std::byte* scratch)
      : step_(step),
        backward_(backward),
        data_(data),
        slot_offsets_(slot_offsets),
        held_{scratch, padded_pitch(step.rows * step.inner_bytes)},
        passing_{scratch + scratch_bytes(step, step.rows), held_.pitch} {}

  /// Reads the first tile of a stretch, which stays in scratch until `release`.
  void hold(Index slab, Range tiles) const {
    if (!shifts()) return;
    Lookahead lookahead(tiles.begin + 1 < tiles.end ? source(slab, nth(tiles, 0)) : Region{},
                        Lookahead::once);
    read(slab, tiles.begin, held_, lookahead);
  }

  /// Moves the other tiles. Going backward, every neighbouring stretch must have run `hold`.
  void stream(Index slab, Range tiles, const Region& next = {}) const {
    if (!shifts()) --tiles.begin;
    const Index count = tiles.end - tiles.begin - 1;
    for (Index k = 0; k < count; ++k) {
      const Index tile = nth(tiles, k);
      const Region later = k + 1 < count ? source(slab, nth(tiles, k + 1))
                           : shifts()    ? Region{}
                                         : next;
      Lookahead lookahead(later, Lookahead::once);
      if (width(tile) < step_.rows) {
        read(slab, tile, passing_, lookahead);
        write(slab, tile, passing_, lookahead);
        continue;
      }
      Mirror::Tile square{columns(slab, tile).rows, slots(slab, tile).rows};
      if (backward_) std::swap(square.from, square.to);
      swap_transposed({square, square, step_.rows, step_.rows, step_.inner_bytes, true, backward_},
                      lookahead);
    }
  }

  /// Writes the held tile. Going forward, every neighbouring stretch must have run `stream`.
  void release(Index slab, Range tiles, const Region& next = {}) const {
    Lookahead lookahead(next, Lookahead::once);
    if (shifts()) write(slab, tiles.begin, held_, lookahead);
  }

  /// The tile that is read first when a slab is one stretch.
  Region start(Index slab) const {
    return source(slab, backward_ && !shifts() ? step_.cols / step_.rows - 1 : 0);
  }

 private:
  /// With no leftover columns every tile's slots are its own rows, and no tile has to wait.
  bool shifts() const { return step_.cols % step_.rows != 0; }

  Region source(Index slab, Index tile) const {
    return backward_ ? slots(slab, tile) : columns(slab, tile);
  }

  Index nth(Range tiles, Index k) const {
    return backward_ ? tiles.end - 1 - k : tiles.begin + 1 + k;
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
        const Region next = slab + 1 < mine.end ? tools.start(slab + 1) : Region{};
        tools.hold(slab, {0, tiles});
        tools.stream(slab, {0, tiles}, next);
        tools.release(slab, {0, tiles}, next);
      }
    });
  }

  // The others are cut into stretches, one a worker, with a barrier where stretches meet.
  while (done < step_.batch) {
    const Index stretches = std::min(tiles, ceil_div(workers_, step_.batch - done));
    const Index slabs = std::min(step_.batch - done, workers_ / stretches);
    for (const bool first_half : {true, false}) {
      workers.run("layout::slabs", static_cast<int>(slabs * stretches), [&](int worker) {
        const SlabWorker tools = tools_of(worker);
        const Index slab = done + worker / stretches;
        const Range mine = share(tiles, worker % stretches, stretches);
        if (first_half) tools.hold(slab, mine);
        if (first_half != backward_) tools.stream(slab, mine);
        if (!first_half) tools.release(slab, mine);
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
