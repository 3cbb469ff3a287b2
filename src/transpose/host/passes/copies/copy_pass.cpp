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
  // From memory, the next box continues the runs that this one read. In cache, each worker writes
  // its own part of the destination, since taking a line from another core is the dear step.
  const TileGrid& boxes =
      boxes_.emplace(merged(std::move(axes)), wish, delivery.from_memory ? &Axis::from : &Axis::to);
  forms_.reserve(boxes.forms());
  for (std::size_t k = 0; k < boxes.forms(); ++k) {
    const StridedCopy box{boxes.form(k), copy.from_bytes, copy.to_bytes};
    box_bytes_ = std::max(box_bytes_, volume(box.axes) * box.from_bytes);
    const BoxCopy& form = forms_.emplace_back(box, delivery);
    tables_[k + 1] = tables_[k] + form.table_bytes();
  }
  workers_ = static_cast<int>(std::min<Index>(workers, boxes.count()));
}

void CopyPass::run(const Workers& workers, std::byte* to, const std::byte* from,
                   std::byte* workspace) const {
  if (loops_) {
    workers.run("layout::copy", workers_,
                [&](int worker) { loops_->run(to, from, worker, workers_); });
  }
  if (!boxes_) return;
  for (std::size_t k = 0; k < forms_.size(); ++k) forms_[k].write_tables(workspace + tables_[k]);
  workers.run("layout::copy", workers_, [&](int worker) {
    run_share(worker, to + origin_.to, from + origin_.from, workspace);
  });
}

void CopyPass::run_share(int worker, std::byte* to, const std::byte* from,
                         std::byte* workspace) const {
  const Range mine = share(boxes_->count(), worker, workers_);
  TileGrid::Tile next = (*boxes_)[mine.begin];
  for (Index number = mine.begin; number < mine.end; ++number) {
    const TileGrid::Tile box = std::exchange(next, (*boxes_)[number + 1]);
    const BoxCopy& form = forms_[box.form];
    Lookahead lookahead;
    if (delivery_.from_memory && number + 1 < mine.end) {
      const BoxCopy& coming = forms_[next.form];
      const std::byte* tables = workspace + tables_[next.form];
      const Region source = coming.source(tables, from + next.offsets.from);
      const bool streams =
          coming.streams() && (streams_any_rows() || starts_line(to + next.offsets.to));
      const Region written = streams ? Region{} : coming.destination(tables, to + next.offsets.to);
      const Index ahead = source.count * source.bytes + written.count * written.bytes;
      lookahead = Lookahead(form.work(), ahead, {{{source}, {written}}});
    }
    form.run(workspace + tables_[box.form], to + box.offsets.to, from + box.offsets.from,
             lookahead);
  }
  if (delivery_.streams) finish_streaming();
}

std::string CopyPass::describe() const {
  if (loops_) return "copy " + std::to_string(box_bytes_) + " bytes in plain loops\n";
  if (!boxes_) return "nothing moves\n";
  return std::string(delivery_.each ? "convert " : (forms_[0].streams() ? "stream " : "copy ")) +
         std::to_string(boxes_->count()) + " box(es) of up to " + std::to_string(box_bytes_) +
         " bytes\n";
}

void copy_block(const Workers& workers, int threads, std::byte* to, const std::byte* from,
                Index bytes) {
  const int count = workers_for(bytes, tuning::staged_bytes_per_thread, threads);
  workers.run("layout::copy", count, [&](int worker) {
    const Range mine = share(bytes, worker, count);
    std::memcpy(to + mine.begin, from + mine.begin,
                static_cast<std::size_t>(mine.end - mine.begin));
  });
}

}  // namespace layout::detail::host
