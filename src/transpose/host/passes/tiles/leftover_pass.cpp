#include <layout/transpose/host/passes/tiles/leftover_pass.hpp>
#include <layout/transpose/host/simd/simd.hpp>

#include <algorithm>

namespace layout::detail::host {
namespace {

/// The bytes of the packed rows, split evenly among workers. Positions are those before spreading.
class PackedRows {
 public:
  PackedRows(const Step& step, Index leftover, int workers)
      : row_bytes_((step.rows - leftover) * step.inner_bytes),
        gap_bytes_(leftover * step.inner_bytes),
        rows_(step.cols),
        workers_(workers) {}

  Index row_bytes() const { return row_bytes_; }
  Index gap_bytes() const { return gap_bytes_; }
  Index packed_bytes() const { return rows_ * row_bytes_; }

  Range part(int worker) const { return share(packed_bytes(), worker, workers_); }

  /// The start of a part that earlier workers overwrite, and that therefore goes through scratch.
  Index head_bytes(int worker) const {
    const Range mine = part(worker);
    return std::min(mine.begin / row_bytes_ * gap_bytes_, mine.end - mine.begin);
  }

  /// The leftover rows come first in the workspace, then each worker's head.
  Index head_offset(int worker) const {
    Index offset = rows_ * gap_bytes_;
    for (int earlier = 0; earlier < worker; ++earlier) offset += head_bytes(earlier);
    return offset;
  }

 private:
  Index row_bytes_;
  Index gap_bytes_;
  Index rows_;
  int workers_;
};

/// Moves the packed bytes `range`, stored from `packed` on, to their places among the gaps, and
/// fills the gap after each row that ends in the range. Or the reverse.
void spread_rows(const PackedRows& rows, Range range, std::byte* packed, std::byte* data,
                 std::byte* leftover, bool backward) {
  if (range.begin == range.end) return;
  const Index first = range.begin / rows.row_bytes();
  const Index last = (range.end - 1) / rows.row_bytes();
  for (Index k = first; k <= last; ++k) {
    const Index row = backward ? k : first + last - k;
    const Index row_end = (row + 1) * rows.row_bytes();
    const Index begin = std::max(range.begin, row * rows.row_bytes());
    const Index end = std::min(range.end, row_end);
    const Index shift = row * rows.gap_bytes();
    move_bytes(packed + begin - range.begin, data + begin + shift, end - begin, backward);
    if (end == row_end)
      move_bytes(leftover + shift, data + end + shift, rows.gap_bytes(), backward);
  }
}

}  // namespace

Index LeftoverPass::workspace_bytes(const Step& step, Index leftover, int workers) {
  return whole_lines(PackedRows(step, leftover, workers).head_offset(workers));
}

void LeftoverPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const PackedRows rows(step_, leftover_, workers_);
  const Index bytes = step_.inner_bytes;

  const auto move_ends = [&](int worker) {
    move_bytes(data + rows.part(worker).begin, workspace + rows.head_offset(worker),
               rows.head_bytes(worker), backward());
    const Range cols = share(step_.cols, worker, workers_);
    const Index width = cols.end - cols.begin;
    const Rows at_end{data + rows.packed_bytes() + cols.begin * bytes, step_.cols * bytes};
    const Rows aside{workspace + cols.begin * rows.gap_bytes(), rows.gap_bytes()};
    Lookahead none;
    if (!aside_) return copy_transposed({at_end, aside, leftover_, width, bytes}, backward(), none);
    aside_->run(nullptr, (backward() ? aside : at_end).base, (backward() ? at_end : aside).base,
                none);
  };

  const auto move_rows = [&](int worker) {
    const Range mine = rows.part(worker);
    const Range head{mine.begin, mine.begin + rows.head_bytes(worker)};
    std::byte* saved = workspace + rows.head_offset(worker);
    if (backward()) spread_rows(rows, head, saved, data, workspace, backward());
    spread_rows(rows, {head.end, mine.end}, data + head.end, data, workspace, backward());
    if (!backward()) spread_rows(rows, head, saved, data, workspace, backward());
  };

  if (!backward()) workers.run("layout::insert", workers_, move_ends);
  workers.run("layout::insert", workers_, move_rows);
  if (backward()) workers.run("layout::insert", workers_, move_ends);
}

std::string LeftoverPass::describe() const {
  return std::string(backward() ? "take " : "insert ") + std::to_string(leftover_) +
         " leftover elements " + (backward() ? "out of" : "into") + " each of " +
         std::to_string(step_.cols) + " rows\n";
}

}  // namespace layout::detail::host
