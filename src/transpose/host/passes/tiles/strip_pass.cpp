#include <layout/transpose/host/passes/tiles/strip_pass.hpp>
#include <layout/transpose/host/simd/simd.hpp>

#include <algorithm>

namespace layout::detail::host {
namespace {

/// The bytes of the packed rows, split evenly among workers. Positions are those before spreading.
class Spread {
 public:
  Spread(const Step& step, Index strip, int workers)
      : row_bytes_((step.rows - strip) * step.inner_bytes),
        gap_bytes_(strip * step.inner_bytes),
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

  /// The strip comes first in the workspace, then each worker's head.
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
void spread_rows(const Spread& spread, Range range, std::byte* packed, std::byte* data,
                 std::byte* strip, bool backward) {
  if (range.begin == range.end) return;
  const Index first = range.begin / spread.row_bytes();
  const Index last = (range.end - 1) / spread.row_bytes();
  for (Index k = first; k <= last; ++k) {
    const Index row = backward ? k : first + last - k;
    const Index row_end = (row + 1) * spread.row_bytes();
    const Index begin = std::max(range.begin, row * spread.row_bytes());
    const Index end = std::min(range.end, row_end);
    const Index shift = row * spread.gap_bytes();
    move_bytes(packed + begin - range.begin, data + begin + shift, end - begin, backward);
    if (end == row_end) move_bytes(strip + shift, data + end + shift, spread.gap_bytes(), backward);
  }
}

}  // namespace

Index StripPass::workspace_bytes(const Step& step, Index strip, int workers) {
  return whole_lines(Spread(step, strip, workers).head_offset(workers));
}

Index StripPass::workspace_bytes() const {
  return workspace_bytes(step_, strip_, workers_);
}

void StripPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const Spread spread(step_, strip_, workers_);
  const Index bytes = step_.inner_bytes;

  const auto move_ends = [&](int worker) {
    move_bytes(data + spread.part(worker).begin, workspace + spread.head_offset(worker),
               spread.head_bytes(worker), backward());
    const Range cols = share(step_.cols, worker, workers_);
    const Index width = cols.end - cols.begin;
    const Rows at_end{data + spread.packed_bytes() + cols.begin * bytes, step_.cols * bytes};
    const Rows aside{workspace + cols.begin * spread.gap_bytes(), spread.gap_bytes()};
    Lookahead none;
    copy_transposed({at_end, aside, strip_, width, bytes}, backward(), none);
  };

  const auto move_rows = [&](int worker) {
    const Range mine = spread.part(worker);
    const Range head{mine.begin, mine.begin + spread.head_bytes(worker)};
    std::byte* saved = workspace + spread.head_offset(worker);
    if (backward()) spread_rows(spread, head, saved, data, workspace, backward());
    spread_rows(spread, {head.end, mine.end}, data + head.end, data, workspace, backward());
    if (!backward()) spread_rows(spread, head, saved, data, workspace, backward());
  };

  if (!backward()) workers.run("layout::strip", workers_, move_ends);
  workers.run("layout::strip", workers_, move_rows);
  if (backward()) workers.run("layout::strip", workers_, move_ends);
}

std::string StripPass::describe() const {
  return std::string(backward() ? "take " : "insert ") + std::to_string(strip_) +
         " leftover elements " + (backward() ? "out of" : "into") + " each of " +
         std::to_string(step_.cols) + " rows\n";
}

}  // namespace layout::detail::host
