#include <layout/mpi/detail/inplace/mover.hpp>

#include <limits>

namespace layout::mpi::detail {
namespace {

constexpr Index unbounded = std::numeric_limits<Index>::max();

Index no_border(Index /*offset*/) {
  return unbounded;
}

}  // namespace

Mover::Mover(Backend& backend, const std::optional<PagePool::Sizes>& pages)
    : backend_(backend), most_tasks_(static_cast<std::size_t>(backend.traits().tasks)) {
  tasks_.reserve(most_tasks_);
  backend.prepare_tasks();
  if (pages) pool_.emplace(*pages, static_cast<PagePool::Porter&>(*this));
}

void Mover::begin_sweep(Index bytes, bool last, const ColumnsApart& apart) {
  pool_->begin_sweep(bytes, last);
  apart_ = last ? apart : ColumnsApart{};
}

void Mover::copy(const End<std::byte>& to, const End<const std::byte>& from, Range positions) {
  const std::byte* from_base = from.base;
  if (from_base == nullptr && pool_->source_is_in_order()) from_base = pool_->source(0);
  for_each_runs(to.placement, from.placement, positions, [&](const RunCopy& runs) {
    if (to.base == nullptr && apart_.bytes > 0) return part_columns(runs, from_base);
    queue(runs, to.base, from_base);
  });
}

/// Queues a copy into the result, whose offsets still count as if no columns were kept apart.
void Mover::part_columns(RunCopy runs, const std::byte* from_base) {
  const Index row = apart_.row_bytes;
  const Index left = row - apart_.bytes;
  const auto stored = [&](Index at) {
    return at % row < left ? at / row * left + at % row
                           : apart_.rows * left + at / row * apart_.bytes + at % row - left;
  };
  if (runs.to % row == 0 && runs.run == row && runs.to_pitch % row == 0) {
    const Index step = runs.to_pitch / row;
    queue({stored(runs.to), runs.from, left, runs.count, step * left, runs.from_pitch}, nullptr,
          from_base);
    return queue({stored(runs.to + left), runs.from + left, apart_.bytes, runs.count,
                  step * apart_.bytes, runs.from_pitch},
                 nullptr, from_base);
  }
  if (runs.run >= 2 * row) {
    // The whole rows in a long run go together, as above.
    for (; runs.count > 0; runs.skip(1)) {
      const Index head = (row - runs.to % row) % row;
      const Index rows = (runs.run - head) / row;
      const Index tail = head + rows * row;
      const auto part = [&](Index first, Index run, Index count) {
        if (run == 0) return;
        part_columns({runs.to + first, runs.from + first, run, count, run, run}, from_base);
      };
      part(0, head, 1);
      part(head, row, rows);
      part(tail, runs.run - tail, 1);
    }
    return;
  }
  const auto to_room = [&](Index at) { return (at % row < left ? left : row) - at % row; };
  cut_at_borders(runs, to_room, no_border, unbounded, [&](RunCopy part) {
    part.to = stored(part.to);
    queue(part, nullptr, from_base);
  });
}

void Mover::queue(const RunCopy& runs, std::byte* to_base, const std::byte* from_base) {
  cut_at_borders(
      runs, [&](Index at) { return room(at, to_base == nullptr); },
      [&](Index at) { return room(at, from_base == nullptr); }, longest_task_bytes,
      [&](const RunCopy& part) {
        // A lone run has no pitch to spoil the alignment of a device's words.
        const bool lone = part.count == 1;
        tasks_.push_back({to_base != nullptr ? to_base + part.to : pool_->destination(part.to),
                          from_base != nullptr ? from_base + part.from : pool_->source(part.from),
                          lone ? 0 : part.to_pitch, lone ? 0 : part.from_pitch,
                          static_cast<std::uint32_t>(part.run),
                          static_cast<std::uint32_t>(part.count)});
        if (tasks_.size() == most_tasks_) flush();
      });
}

void Mover::move(std::byte* to, const std::byte* from, Index bytes) {
  queue({0, 0, bytes, 1, bytes, bytes}, to, from);
}

void Mover::release(const Placement& placement, Range positions) {
  for_each_runs(Placement(), placement, positions, [&](const RunCopy& runs) {
    cut_at_borders(
        runs, no_border, [&](Index at) { return room(at, true); }, unbounded,
        [&](const RunCopy& part) { pool_->release(part.from, part.run * part.count); });
  });
}

void Mover::flush() {
  if (tasks_.empty()) return;
  backend_.copy(tasks_.data(), static_cast<Index>(tasks_.size()));
  tasks_.clear();
}

Index Mover::room(Index offset, bool paged) const {
  return paged ? pool_->sizes().page_bytes - offset % pool_->sizes().page_bytes : unbounded;
}

}  // namespace layout::mpi::detail
