#include <layout/transpose/host/passes/copies/copy_pass.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {

CopyPass::CopyPass(const StridedCopy& copy, const TileGrid::Wish& wish, const Delivery& delivery,
                   int workers)
    : delivery_(delivery) {
  // An axis that runs backward in the destination is copied from its other end.
  Axes axes = copy.axes;
  for (Axis& axis : axes) {
    if (axis.to >= 0) continue;
    origin_.from += axis.from * (axis.extent - 1);
    origin_.to += axis.to * (axis.extent - 1);
    axis = {axis.extent, -axis.from, -axis.to};
  }
  // From memory, the next tile continues the runs that this one read. In cache, each worker writes
  // its own part of the destination, since taking a line from another core is the dear step.
  const TileGrid& tiles =
      tiles_.emplace(merged(std::move(axes)), wish, delivery.from_memory ? &Axis::from : &Axis::to);
  forms_.reserve(tiles.forms());
  for (std::size_t k = 0; k < tiles.forms(); ++k) {
    const StridedCopy tile{tiles.form(k), copy.from_bytes, copy.to_bytes};
    tile_bytes_ = std::max(tile_bytes_, volume(tile.axes) * tile.from_bytes);
    const TileCopier& form = forms_.emplace_back(tile, delivery);
    tables_[k + 1] = tables_[k] + form.table_bytes();
  }
  workers_ = static_cast<int>(std::min<Index>(workers, tiles.count()));
}

void CopyPass::run(const Workers& workers, std::byte* to, const std::byte* from,
                   std::byte* workspace) const {
  if (loops_) {
    workers.run("layout::copy", workers_,
                [&](int worker) { loops_->run(to, from, worker, workers_); });
  }
  if (!tiles_) return;
  for (std::size_t k = 0; k < forms_.size(); ++k) forms_[k].write_tables(workspace + tables_[k]);
  workers.run("layout::copy", workers_, [&](int worker) {
    run_share(worker, to + origin_.to, from + origin_.from, workspace);
  });
}

void CopyPass::run_share(int worker, std::byte* to, const std::byte* from,
                         std::byte* workspace) const {
  const Range mine = share(tiles_->count(), worker, workers_);
  TileGrid::Tile next = (*tiles_)[mine.begin];
  for (Index number = mine.begin; number < mine.end; ++number) {
    const TileGrid::Tile tile = std::exchange(next, (*tiles_)[number + 1]);
    const TileCopier& form = forms_[tile.form];
    Lookahead lookahead;
    if (delivery_.from_memory && number + 1 < mine.end) {
      const TileCopier& coming = forms_[next.form];
      const std::byte* tables = workspace + tables_[next.form];
      const Region source = coming.source(tables, from + next.offsets.from);
      const bool streams =
          coming.streams() && (kernels()->streams_any_rows() || starts_line(to + next.offsets.to));
      const Region written = streams ? Region{} : coming.destination(tables, to + next.offsets.to);
      const Index ahead = source.count * source.bytes + written.count * written.bytes;
      lookahead = Lookahead(form.work(), ahead, {{{source}, {written}}});
    }
    form.run(workspace + tables_[tile.form], to + tile.offsets.to, from + tile.offsets.from,
             lookahead);
  }
  if (delivery_.streams) kernels()->finish_streaming();
}

std::string CopyPass::describe() const {
  if (loops_) return "copy " + std::to_string(tile_bytes_) + " bytes in plain loops\n";
  if (!tiles_) return "nothing moves\n";
  return std::string(delivery_.each ? "convert " : (forms_[0].streams() ? "stream " : "copy ")) +
         std::to_string(tiles_->count()) + " tile(s) of up to " + std::to_string(tile_bytes_) +
         " bytes\n";
}

}  // namespace layout::detail::host
