#include <layout/mpi/detail/backend.hpp>

#include <cstring>

namespace layout::mpi::detail {
namespace {

using layout::detail::Axis;

/// Calls `use` with a function that moves one run of `bytes`. Skinny matrices and thin halos have
/// runs so short that a call of memcpy would cost the most. They move in the longest words that
/// fit, of which the last may overlap the one before.
template <Index Word = 32, class Use>
void with_run_mover(Index bytes, const Use& use) {
  if constexpr (Word > 1) {
    if (bytes < Word) return with_run_mover<Word / 2>(bytes, use);
  }
  if (bytes == Word) return use([](auto to, auto from) { std::memcpy(to, from, Word); });
  if (bytes > longest_inline_run_bytes) {
    return use([size = static_cast<std::size_t>(bytes)](auto to, auto from) {
      std::memcpy(to, from, size);
    });
  }
  use([last = bytes - Word](auto to, auto from) {
    for (Index at = 0; at < last; at += Word) std::memcpy(to + at, from + at, Word);
    std::memcpy(to + last, from + last, Word);
  });
}

/// The arguments are copies, so the compiler knows that no store changes them.
template <class Move>
void move_runs(std::byte* to, const std::byte* from, const Axis inner, const Axis outer,
               const Move move) {
  for (Index j = 0; j < outer.extent; ++j) {
#pragma GCC unroll 4
    for (Index k = 0; k < inner.extent; ++k) {
      move(to + j * outer.to + k * inner.to, from + j * outer.from + k * inner.from);
    }
  }
}

}  // namespace

Backend::LocalCopy plan_small_copy(const layout::detail::StridedCopy& copy) {
  layout::detail::Axes axes = merged(copy.axes);
  Index run = copy.from_bytes;
  const Index bytes = volume(axes) * run;
  if (!axes.empty() && axes[0].from == run && axes[0].to == run) {
    run *= axes[0].extent;
    axes.erase(axes.begin());
  }
  if (bytes > small_copy_bytes || axes.size() > 2) return {};
  axes.resize(2, {1, 0, 0});
  if (axes[0].extent < axes[1].extent) std::swap(axes[0], axes[1]);
  Backend::LocalCopy small{{}, 0, "copy " + std::to_string(bytes) + " bytes in plain loops\n"};
  with_run_mover(run, [&](auto move) {
    small.run = [move, inner = axes[0], outer = axes[1]](auto to, auto from, auto /*workspace*/) {
      move_runs(to, from, inner, outer, move);
    };
  });
  return small;
}

void copy_on_host(const CopyTask* tasks, Index count, int worker, int workers) {
  Index total = 0;
  for (Index k = 0; k < count; ++k) total += Index{tasks[k].run} * tasks[k].count;
  const Range mine = layout::detail::share(total, worker, workers);
  for (Index at = 0; at < mine.end; ++tasks) {
    if (at >= mine.begin) {
      with_run_mover(tasks->run, [&task = *tasks](auto move) {
        move_runs(task.to, task.from, {task.count, task.from_pitch, task.to_pitch}, {1, 0, 0},
                  move);
      });
    }
    at += Index{tasks->run} * tasks->count;
  }
}

}  // namespace layout::mpi::detail
