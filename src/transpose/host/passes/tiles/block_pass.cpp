#include <layout/transpose/host/passes/tiles/block_pass.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

int busy_workers(Index blocks, int workers) {
  return static_cast<int>(std::min<Index>(blocks, workers));
}

Index blocks_per_group(Index block_bytes, Index blocks) {
  return std::clamp<Index>(tuning::group_bytes() / block_bytes, 1, blocks);
}

Index scratch_bytes(Index block_bytes, Index blocks) {
  return whole_lines(blocks_per_group(block_bytes, blocks) * block_bytes);
}

}  // namespace

BlockPass::BlockPass(Axes axes, Index element_bytes, Index blocks, int workers)
    : block_bytes_(volume(axes) * element_bytes),
      blocks_(blocks),
      workers_(busy_workers(blocks, workers)),
      copy_(std::move(axes), element_bytes) {}

Index BlockPass::workspace_bytes(Index block_bytes, Index blocks, int workers) {
  return PermutedCopy::table_bytes(block_bytes) +
         busy_workers(blocks, workers) * scratch_bytes(block_bytes, blocks);
}

Index BlockPass::workspace_bytes() const {
  return workspace_bytes(block_bytes_, blocks_, workers_);
}

void BlockPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  copy_.write_tables(workspace);
  const Index group = blocks_per_group(block_bytes_, blocks_);
  workers.run("layout::blocks", workers_, [&](int worker) {
    std::byte* scratch = workspace + PermutedCopy::table_bytes(block_bytes_) +
                         worker * scratch_bytes(block_bytes_, blocks_);
    const Range mine = share(blocks_, worker, workers_);
    for (Index first = mine.begin; first < mine.end; first += group) {
      const Index count = std::min(group, mine.end - first);
      const Index bytes = count * block_bytes_;
      const Index next_bytes = std::min(group, mine.end - first - count) * block_bytes_;
      std::byte* blocks = data + first * block_bytes_;
      Lookahead lookahead({{blocks + bytes}, 1, next_bytes});
      copy_.run(workspace, blocks, scratch, lookahead, count, block_bytes_);
      copy_rows({{scratch}, 1, bytes}, {blocks}, lookahead);
    }
  });
}

std::string BlockPass::describe() const {
  return "permute " + std::to_string(blocks_) + (blocks_ == 1 ? " block" : " blocks") + " of " +
         std::to_string(block_bytes_) + " bytes through scratch\n";
}

}  // namespace layout::detail::host
