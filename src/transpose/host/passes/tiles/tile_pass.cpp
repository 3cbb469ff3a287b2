#include <layout/transpose/host/passes/tiles/tile_pass.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

/// The axes with only their source strides told apart, so that more of them merge.
Axes source_side(Axes axes) {
  for (Axis& axis : axes) axis.to = axis.from;
  return merged(std::move(axes));
}

Index run_table_bytes(Index runs) {
  return runs > 1 ? offset_table_bytes(runs) : 0;
}

}  // namespace

TilePass::TilePass(const Axes& inside, Axes tiles, Index element_bytes, int workers, Index group)
    : copy_(inside, element_bytes),
      tiles_(source_side(std::move(tiles))),
      runs_(source_side(inside)),
      run_bytes_(element_bytes),
      tile_bytes_(volume(inside) * element_bytes),
      group_(group),
      workers_(static_cast<int>(std::min<Index>(workers, volume(tiles_)))) {
  if (!runs_.empty() && runs_[0].from == element_bytes) {
    run_bytes_ *= runs_[0].extent;
    runs_.erase(runs_.begin());
  }
}

Index TilePass::good_group(Index tile_bytes, Index tiles) {
  return std::clamp<Index>(tuning::group_bytes() / tile_bytes, 1, tiles);
}

Index TilePass::workspace_bytes(Index tile_bytes, Index run_bytes, Index tiles, int workers) {
  return PermutedCopy::table_bytes(tile_bytes) + run_table_bytes(tile_bytes / run_bytes) +
         std::min<Index>(workers, tiles) *
             whole_lines((run_bytes < tile_bytes ? 1 : good_group(tile_bytes, tiles)) * tile_bytes);
}

Index TilePass::workspace_bytes() const {
  return copy_.table_bytes() + run_table_bytes(volume(runs_)) +
         workers_ * whole_lines(group_ * tile_bytes_);
}

void TilePass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const Index runs = volume(runs_);
  std::byte* const run_table = workspace + copy_.table_bytes();
  auto* const run_offsets = runs > 1 ? reinterpret_cast<Index*>(run_table) : nullptr;
  copy_.write_tables(workspace);
  if (runs > 1) tabulate(runs_, &Axis::from, run_offsets);

  workers.run("layout::tiles", workers_, [&](int worker) {
    const Range mine = share(volume(tiles_), worker, workers_);
    const auto group_at = [&](Index first) {
      if (first >= mine.end) return Region{};
      const Index count = std::min(group_, mine.end - first);
      return Region{{data + locate(tiles_, first).from, 0, run_offsets}, runs, count * run_bytes_};
    };
    const Rows scratch{
        run_table + run_table_bytes(runs) + worker * whole_lines(group_ * tile_bytes_), run_bytes_};
    Region next = group_at(mine.begin);
    for (Index first = mine.begin; first < mine.end; first += group_) {
      const Region group = std::exchange(next, group_at(first + group_));
      const Index count = std::min(group_, mine.end - first);
      Lookahead lookahead = next.count > 0 ? Lookahead(next) : Lookahead();
      if (backward()) {
        kernels()->copy_rows(group, scratch, lookahead);
        copy_.run(workspace, scratch.base, group.rows.base, lookahead, count, tile_bytes_);
      } else {
        copy_.run(workspace, group.rows.base, scratch.base, lookahead, count, tile_bytes_);
        kernels()->copy_rows({scratch, runs, group.bytes}, group.rows, lookahead);
      }
    }
  });
}

std::string TilePass::describe() const {
  return "permute " + std::to_string(volume(tiles_)) + " tile(s) of " +
         std::to_string(volume(runs_)) + " x " + std::to_string(run_bytes_) +
         " bytes through scratch\n";
}

}  // namespace layout::detail::host
