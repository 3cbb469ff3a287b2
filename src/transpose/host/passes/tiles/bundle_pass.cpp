#include <layout/transpose/host/passes/tiles/bundle_pass.hpp>
#include <layout/transpose/host/simd/simd.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

Index start_of_slabs(const Bundles& bundles) {
  return bundles.leftover_cols() * bundles.matrix.inner_bytes;
}

/// Where the stacks lie after the core. Each is one slot from every slab, one after another. After
/// every slab's worth of slots come that slab's spare bytes, wherever in a stack that may be.
class Stacks {
 public:
  Stacks(const Bundles& bundles, int workers)
      : bundles_(bundles), slabs_(bundles.slabs()), workers_(workers) {}

  Index slot_bytes() const { return slabs_.slot_bytes(); }
  /// The last column of bundles is no stack.
  Range of(int worker) const { return share(slabs_.step.cols - 1, worker, workers_); }
  Index first_slot(Index stack) const { return stack * slabs_.step.batch; }
  Index first_row(Index stack) const { return bundles_.leftover_cols() + stack * bundles_.width; }

  Index result_offset(Index stack) const {
    return first_row(stack) * bundles_.matrix.rows * bundles_.matrix.inner_bytes;
  }

  Index slot_offset(Index slot) const {
    const Index spare = slot / slabs_.step.cols * slabs_.step.rows * slabs_.spare_bytes;
    return start_of_slabs(bundles_) + slot * slot_bytes() + spare;
  }

  /// The next slot that has spare bytes in front of it.
  Index next_break(Index slot) const { return round_up(slot + 1, slabs_.step.cols); }

  /// The rows that earlier workers write reach into a worker's first slots. Those are its head, and
  /// wait in the workspace.
  Range head(int worker) const {
    const Range mine = of(worker);
    const Index first = first_slot(mine.begin);
    const Index overlap = result_offset(mine.begin) - slot_offset(first);
    return {first, std::min(first + ceil_div(overlap, slot_bytes()), first_slot(mine.end))};
  }

  Index head_bytes_before(int worker) const {
    Index slots = 0;
    for (int earlier = 0; earlier < worker; ++earlier) {
      const Range other = head(earlier);
      slots += other.end - other.begin;
    }
    return slots * slot_bytes();
  }

 private:
  Bundles bundles_;
  Slabs slabs_;
  int workers_;
};

/// One worker's part. Each copy is written for the forward direction, and turns round otherwise.
class BundleWorker {
 public:
  BundleWorker(const Bundles& bundles, int worker, int workers, bool backward, std::byte* data,
               std::byte* workspace, const Fusion& fusion)
      : bundles_(bundles),
        fusion_(fusion),
        stacks_(bundles, workers),
        head_(stacks_.head(worker)),
        worker_(worker),
        workers_(workers),
        backward_(backward),
        bytes_(bundles.matrix.inner_bytes),
        slab_rows_(bundles.matrix.rows - bundles.leftover_rows()),
        matrix_{data, bundles.matrix.cols * bytes_},
        result_{data, bundles.matrix.rows * bytes_},
        first_rows_{workspace, slab_rows_ * bytes_},
        row_ends_{first_rows_[bundles.leftover_cols()], bundles.leftover_rows() * bytes_},
        saved_head_(workspace + BundlePass::lasting_bytes(bundles) +
                    stacks_.head_bytes_before(worker)) {}

  void set_leftovers_aside() const {
    const Range rows = share(slab_rows_, worker_, workers_);
    const Range cols = share(bundles_.matrix.cols, worker_, workers_);
    Lookahead none;
    transpose(at(matrix_, rows.begin, 0), at(first_rows_, 0, rows.begin), rows.end - rows.begin,
              bundles_.leftover_cols(), none);
    transpose(at(matrix_, slab_rows_, cols.begin), at(row_ends_, cols.begin, 0),
              bundles_.leftover_rows(), cols.end - cols.begin, none);
  }

  void set_head_aside() const {
    for (Index slot = head_.begin; slot < head_.end; ++slot) {
      move_bytes(result_.base + stacks_.slot_offset(slot), place_of(slot), stacks_.slot_bytes(),
                 backward_);
    }
  }

  /// Each stack's rows land on stacks that are done.
  void write_result() const {
    const Range mine = stacks_.of(worker_);
    const Index step = backward_ ? 1 : -1;
    Index stack = backward_ ? mine.begin : mine.end - 1;
    for (Index left = mine.end - mine.begin; left > 0; --left, stack += step) {
      Lookahead lookahead(Lookahead::once, {left > 1 ? source_of(stack + step) : Region{}});
      write_rows({stacks_.first_row(stack), stacks_.first_row(stack + 1)},
                 [&] { take_apart(stack, lookahead); });
    }
    const Range rows = share(bundles_.leftover_cols(), worker_, workers_);
    write_rows(rows, [&] {
      for (Index row = rows.begin; row < rows.end; ++row) {
        move_bytes(first_rows_[row], result_[row], first_rows_.pitch, backward_);
      }
    });
  }

 private:
  Rows at(const Rows& rows, Index row, Index col) const {
    return {rows[row] + col * bytes_, rows.pitch};
  }

  std::byte* place_of(Index slot) const {
    if (slot < head_.end) return saved_head_ + (slot - head_.begin) * stacks_.slot_bytes();
    return result_.base + stacks_.slot_offset(slot);
  }

  /// What taking a stack apart will read.
  Region source_of(Index stack) const {
    const auto offset = [&](Index g) {
      return backward_ ? stacks_.result_offset(g) : stacks_.slot_offset(stacks_.first_slot(g));
    };
    return {{result_.base + offset(stack)}, 1, offset(stack + 1) - offset(stack)};
  }

  /// Goes through a stack one contiguous run of slots at a time.
  void take_apart(Index stack, Lookahead& lookahead) const {
    const Index first = stacks_.first_slot(stack);
    const Index last = stacks_.first_slot(stack + 1);
    for (Index slot = first; slot < last;) {
      const Index end = std::min(last, slot < head_.end ? head_.end : stacks_.next_break(slot));
      transpose({place_of(slot), bundles_.width * bytes_},
                at(result_, stacks_.first_row(stack), (slot - first) * bundles_.height),
                (end - slot) * bundles_.height, bundles_.width, lookahead);
      slot = end;
    }
  }

  /// Completes some rows of the result, of which `write_starts` writes all but the ends. They are
  /// converted here, since the slots of the core also hold bytes that are no elements.
  template <class Write>
  void write_rows(Range rows, const Write& write_starts) const {
    const Region whole{result_.after(rows.begin), rows.end - rows.begin, result_.pitch};
    if (backward_) fusion_.convert(whole);
    write_starts();
    for (Index row = rows.begin; row < rows.end; ++row) {
      move_bytes(row_ends_[row], result_[row] + first_rows_.pitch, row_ends_.pitch, backward_);
    }
    if (!backward_) fusion_.convert(whole);
  }

  void transpose(const Rows& source, const Rows& target, Index rows, Index cols,
                 Lookahead& lookahead) const {
    if (rows == 0 || cols == 0) return;
    copy_transposed({source, target, rows, cols, bytes_}, backward_, lookahead);
  }

  Bundles bundles_;
  const Fusion& fusion_;
  Stacks stacks_;
  Range head_;
  int worker_;
  int workers_;
  bool backward_;
  Index bytes_;
  Index slab_rows_;
  Rows matrix_;
  Rows result_;
  /// In the workspace, transposed: the leftover columns, which start the result's first rows, and
  /// the leftover rows, which end all of its rows.
  Rows first_rows_;
  Rows row_ends_;
  std::byte* saved_head_;
};

}  // namespace

BundlePass::BundlePass(const Bundles& bundles, PassPointer core, int workers)
    : bundles_(bundles), core_(std::move(core)), workers_(workers) {}

Index BundlePass::lasting_bytes(const Bundles& bundles) {
  const Step& matrix = bundles.matrix;
  const Index inside =
      (matrix.rows - bundles.leftover_rows()) * (matrix.cols - bundles.leftover_cols());
  return whole_lines(matrix.bytes() - inside * matrix.inner_bytes);
}

Index BundlePass::workspace_bytes(const Bundles& bundles, int workers) {
  return lasting_bytes(bundles) + whole_lines(Stacks(bundles, workers).head_bytes_before(workers));
}

Index BundlePass::workspace_bytes() const {
  return std::max(workspace_bytes(bundles_, workers_),
                  lasting_bytes(bundles_) + core_->workspace_bytes());
}

void BundlePass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const auto on_all = [&](void (BundleWorker::*task)() const) {
    workers.run("layout::bundles", workers_, [&](int worker) {
      (BundleWorker(bundles_, worker, workers_, backward(), data, workspace, fusion_).*task)();
    });
  };
  const auto run_core = [&] {
    core_->run(workers, data + start_of_slabs(bundles_), workspace + lasting_bytes(bundles_));
  };
  if (backward()) {
    on_all(&BundleWorker::write_result);
    on_all(&BundleWorker::set_head_aside);
    run_core();
    on_all(&BundleWorker::set_leftovers_aside);
  } else {
    on_all(&BundleWorker::set_leftovers_aside);
    run_core();
    on_all(&BundleWorker::set_head_aside);
    on_all(&BundleWorker::write_result);
  }
}

bool BundlePass::absorb(const Fusion& fusion) {
  // In a sequence, the array may go on beyond this matrix.
  if (fusion.array_bytes != bundles_.matrix.bytes()) return false;
  fusion_ = fusion;
  return true;
}

std::string BundlePass::describe() const {
  const std::string line = std::string(backward() ? "bundle " : "unbundle ") +
                           std::to_string(bundles_.matrix.cols) + " rows, " +
                           std::to_string(bundles_.width) + " at a time, with " +
                           std::to_string(bundles_.leftover_rows()) + " leftover elements each\n";
  return backward() ? line + core_->describe() : core_->describe() + line;
}

}  // namespace layout::detail::host
