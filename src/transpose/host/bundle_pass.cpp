#include <layout/transpose/host/bundle_pass.hpp>
#include <layout/transpose/host/simd.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail::host {
namespace {

/// Where things lie between the core and the last trip. A group is one row of bundles, which is a
/// run of slots and becomes `width` rows of the result.
class Groups {
 public:
  Groups(const Bundles& bundles, int workers)
      : slabs_(bundles.slabs()),
        result_bytes_(bundles.width * bundles.matrix.rows * bundles.matrix.inner_bytes),
        workers_(workers) {}

  Index count() const { return slabs_.step.cols; }
  Index slot_bytes() const { return slabs_.slot_bytes(); }
  Range of(int worker) const { return share(count(), worker, workers_); }
  Index first_slot(Index group) const { return group * slabs_.step.batch; }
  Index result_offset(Index group) const { return group * result_bytes_; }

  Index slot_offset(Index slot) const {
    return slot * slot_bytes() + slot / count() * slabs_.step.rows * slabs_.spare_bytes;
  }

  /// The next slot that has spare bytes in front of it.
  Index next_break(Index slot) const { return (slot / count() + 1) * count(); }

  /// The first slots of a worker, which take in all that earlier workers' results overlap. They go
  /// through the workspace.
  Range head(int worker) const {
    const Range mine = of(worker);
    const Index first = first_slot(mine.begin);
    const Index overlap = result_offset(mine.begin) - slot_offset(first);
    return {first, std::min(first + ceil_div(overlap, slot_bytes()), first_slot(mine.end))};
  }

  Index head_bytes_before(int worker) const {
    Index slots = 0;
    for (int earlier = 0; earlier < worker; ++earlier) {
      slots += head(earlier).end - head(earlier).begin;
    }
    return slots * slot_bytes();
  }

 private:
  Slabs slabs_;
  Index result_bytes_;
  int workers_;
};

Index strip_bytes(const Bundles& bundles) {
  const Step& matrix = bundles.matrix;
  return whole_lines(matrix.rows % bundles.height * matrix.cols * matrix.inner_bytes);
}

Index scratch_pitch(const Bundles& bundles) {
  return padded_pitch(bundles.matrix.rows * bundles.matrix.inner_bytes);
}

Index scratch_bytes(const Bundles& bundles) {
  return whole_lines(bundles.width * scratch_pitch(bundles));
}

/// One worker's part. Each copy is written for the forward direction, and turns round otherwise.
class BundleWorker {
 public:
  BundleWorker(const Bundles& bundles, int worker, int workers, bool backward, std::byte* data,
               std::byte* workspace)
      : bundles_(bundles),
        groups_(bundles, workers),
        head_(groups_.head(worker)),
        worker_(worker),
        workers_(workers),
        backward_(backward),
        bytes_(bundles.matrix.inner_bytes),
        strip_rows_(bundles.matrix.rows % bundles.height),
        slab_rows_(bundles.matrix.rows - strip_rows_),
        bundled_cols_(groups_.count() * bundles.width),
        data_(data),
        columns_{workspace, slab_rows_ * bytes_},
        strip_{workspace + BundlePass::lasting_bytes(bundles), strip_rows_ * bytes_},
        scratch_{strip_.base + strip_bytes(bundles) + worker * scratch_bytes(bundles),
                 scratch_pitch(bundles)},
        saved_head_(strip_.base + strip_bytes(bundles) + workers * scratch_bytes(bundles) +
                    groups_.head_bytes_before(worker)) {}

  void set_columns_aside() const {
    const Range rows = share(slab_rows_, worker_, workers_);
    Lookahead none;
    transpose(input_from(rows.begin, bundled_cols_),
              {columns_.base + rows.begin * bytes_, columns_.pitch}, rows.end - rows.begin,
              bundles_.matrix.cols - bundled_cols_, none);
  }

  void set_strip_and_head_aside() const {
    const Range cols = share(bundles_.matrix.cols, worker_, workers_);
    Lookahead none;
    transpose(input_from(slab_rows_, cols.begin), {strip_[cols.begin], strip_.pitch}, strip_rows_,
              cols.end - cols.begin, none);
    for (Index slot = head_.begin; slot < head_.end; ++slot) {
      copy({data_ + groups_.slot_offset(slot)}, {place_of(slot)}, 1, groups_.slot_bytes(), none);
    }
  }

  void write_result() const {
    const Range mine = groups_.of(worker_);
    const Index step = backward_ ? 1 : -1;
    Index group = backward_ ? mine.begin : mine.end - 1;
    for (Index left = mine.end - mine.begin; left > 0; --left, group += step) {
      Lookahead lookahead(left > 1 ? source_of(group + step) : Region{});
      if (!backward_) take_apart(group, lookahead);
      write_rows(scratch_, group * bundles_.width, bundles_.width, lookahead);
      if (backward_) take_apart(group, lookahead);
    }
    const Range spare = share(bundles_.matrix.cols - bundled_cols_, worker_, workers_);
    Lookahead none;
    write_rows({columns_[spare.begin], columns_.pitch}, bundled_cols_ + spare.begin,
               spare.end - spare.begin, none);
  }

 private:
  Rows input_from(Index row, Index col) const {
    const Index cols = bundles_.matrix.cols;
    return {data_ + (row * cols + col) * bytes_, cols * bytes_};
  }

  std::byte* place_of(Index slot) const {
    if (slot < head_.end) return saved_head_ + (slot - head_.begin) * groups_.slot_bytes();
    return data_ + groups_.slot_offset(slot);
  }

  Region source_of(Index group) const {
    const auto offset = [&](Index g) {
      return backward_ ? groups_.result_offset(g) : groups_.slot_offset(groups_.first_slot(g));
    };
    return {{data_ + offset(group)}, 1, offset(group + 1) - offset(group)};
  }

  /// Transposes a group into scratch, one contiguous run of slots at a time.
  void take_apart(Index group, Lookahead& lookahead) const {
    const Index first = groups_.first_slot(group);
    const Index last = groups_.first_slot(group + 1);
    for (Index slot = first; slot < last;) {
      const Index end = std::min(last, slot < head_.end ? head_.end : groups_.next_break(slot));
      transpose({place_of(slot), bundles_.width * bytes_},
                {scratch_.base + (slot - first) * bundles_.height * bytes_, scratch_.pitch},
                (end - slot) * bundles_.height, bundles_.width, lookahead);
      slot = end;
    }
  }

  /// Writes `count` rows of the result, each from a row of `from` and its piece of the strip.
  void write_rows(const Rows& from, Index first, Index count, Lookahead& lookahead) const {
    const Index pitch = bundles_.matrix.rows * bytes_;
    std::byte* to = data_ + first * pitch;
    copy(from, {to, pitch}, count, columns_.pitch, lookahead);
    copy({strip_[first], strip_.pitch}, {to + columns_.pitch, pitch}, count, strip_.pitch,
         lookahead);
  }

  void copy(Rows from, Rows to, Index count, Index bytes, Lookahead& lookahead) const {
    if (backward_) std::swap(from, to);
    copy_rows({from, count, bytes}, to, lookahead);
  }

  void transpose(const Rows& from, const Rows& to, Index rows, Index cols,
                 Lookahead& lookahead) const {
    if (rows == 0 || cols == 0) return;
    copy_transposed(
        backward_ ? Matrices{to, from, cols, rows, bytes_} : Matrices{from, to, rows, cols, bytes_},
        lookahead);
  }

  Bundles bundles_;
  Groups groups_;
  Range head_;
  int worker_;
  int workers_;
  bool backward_;
  Index bytes_;
  Index strip_rows_;
  Index slab_rows_;
  Index bundled_cols_;
  std::byte* data_;
  /// The leftover columns and the leftover rows, both transposed.
  Rows columns_;
  Rows strip_;
  Rows scratch_;
  std::byte* saved_head_;
};

}  // namespace

BundlePass::BundlePass(const Bundles& bundles, PassPointer core, int workers)
    : bundles_(bundles), core_(std::move(core)), workers_(workers) {}

Index BundlePass::lasting_bytes(const Bundles& bundles) {
  return whole_lines(bundles.matrix.rows * bundles.slabs().spare_bytes);
}

Index BundlePass::workspace_bytes(const Bundles& bundles, int workers) {
  return lasting_bytes(bundles) + strip_bytes(bundles) + workers * scratch_bytes(bundles) +
         whole_lines(Groups(bundles, workers).head_bytes_before(workers));
}

Index BundlePass::workspace_bytes() const {
  return std::max(workspace_bytes(bundles_, workers_),
                  lasting_bytes(bundles_) + core_->workspace_bytes());
}

void BundlePass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const auto on_all = [&](void (BundleWorker::*task)() const) {
    workers.run("layout::bundles", workers_, [&](int worker) {
      (BundleWorker(bundles_, worker, workers_, backward_, data, workspace).*task)();
    });
  };
  on_all(backward_ ? &BundleWorker::write_result : &BundleWorker::set_columns_aside);
  if (backward_) on_all(&BundleWorker::set_strip_and_head_aside);
  core_->run(workers, data, workspace + lasting_bytes(bundles_));
  if (!backward_) on_all(&BundleWorker::set_strip_and_head_aside);
  on_all(backward_ ? &BundleWorker::set_columns_aside : &BundleWorker::write_result);
}

void BundlePass::reverse() {
  core_->reverse();
  backward_ = !backward_;
}

std::string BundlePass::describe() const {
  const Step& matrix = bundles_.matrix;
  const std::string line =
      std::string(backward_ ? "bundle " : "unbundle ") + std::to_string(matrix.cols) + " rows, " +
      std::to_string(bundles_.width) + " at a time, with " +
      std::to_string(matrix.rows % bundles_.height) + " leftover elements each\n";
  return backward_ ? line + core_->describe() : core_->describe() + line;
}

}  // namespace layout::detail::host
