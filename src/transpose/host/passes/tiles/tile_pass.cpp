#include <layout/transpose/host/passes/tiles/tile_pass.hpp>

#include <utility>

namespace layout::detail::host {
namespace {

/// The axes with only their source strides told apart, so that more of them merge.
Axes source_side(Axes axes) {
  for (Axis& axis : axes) axis.to = axis.from;
  return merged(std::move(axes));
}

}  // namespace

TilePass::TilePass(const Axes& inside, Axes tiles, Index element_bytes, int workers)
    : copy_(inside, element_bytes),
      tiles_(source_side(std::move(tiles))),
      runs_(source_side(inside)),
      run_bytes_(element_bytes),
      tile_bytes_(volume(inside) * element_bytes),
      workers_(workers) {
  if (!runs_.empty() && runs_[0].from == element_bytes) {
    run_bytes_ *= runs_[0].extent;
    runs_.erase(runs_.begin());
  }
}

Index TilePass::workspace_bytes(Index tile_bytes, Index run_bytes, int workers) {
  return PermutedCopy::table_bytes(tile_bytes) + offset_table_bytes(tile_bytes / run_bytes) +
         workers * whole_lines(tile_bytes);
}

Index TilePass::workspace_bytes() const {
  return workspace_bytes(tile_bytes_, run_bytes_, workers_);
}

void TilePass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const Index runs = volume(runs_);
  std::byte* after_tables = workspace + PermutedCopy::table_bytes(tile_bytes_);
  auto* run_offsets = reinterpret_cast<Index*>(after_tables);
  copy_.write_tables(workspace);
  tabulate(runs_, &Axis::from, run_offsets);
  const auto tile_at = [&](Index tile) {
    return Region{{data + locate(tiles_, tile).from, 0, run_offsets}, runs, run_bytes_};
  };

  workers.run("layout::tiles", workers_, [&](int worker) {
    const Rows scratch{after_tables + offset_table_bytes(runs) + worker * whole_lines(tile_bytes_),
                       run_bytes_};
    const Range mine = share(volume(tiles_), worker, workers_);
    for (Index index = mine.begin; index < mine.end; ++index) {
      const Region tile = tile_at(index);
      Lookahead lookahead(index + 1 < mine.end ? tile_at(index + 1) : Region{});
      if (backward()) {
        copy_rows(tile, scratch, lookahead);
        copy_.run(workspace, scratch.base, tile.rows.base, lookahead);
      } else {
        copy_.run(workspace, tile.rows.base, scratch.base, lookahead);
        copy_rows({scratch, runs, run_bytes_}, tile.rows, lookahead);
      }
    }
  });
}

std::string TilePass::describe() const {
  return "permute " + std::to_string(volume(tiles_)) + " tiles of " +
         std::to_string(volume(runs_)) + " x " + std::to_string(run_bytes_) +
         " bytes where they lie\n";
}

}  // namespace layout::detail::host
