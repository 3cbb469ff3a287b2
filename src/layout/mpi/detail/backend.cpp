#include <layout/mpi/detail/backend.hpp>

#include <cstring>

namespace layout::mpi::detail {
namespace {

// Skinny matrices and thin halos have runs so short that a call of memcpy would cost the most. They
// move in the longest words that fit, of which the last may overlap the one before.
template <Index Word = 32>
void run_task(const CopyTask task) {
  if constexpr (Word > 1) {
    if (task.run < Word) return run_task<Word / 2>(task);
  }
  const auto each_run = [&](const auto& move) {
    for (Index k = 0; k < task.count; ++k)
      move(task.to + k * task.to_pitch, task.from + k * task.from_pitch);
  };
  if (task.run == Word) return each_run([](auto to, auto from) { std::memcpy(to, from, Word); });
  if (task.run > longest_inline_run_bytes) {
    return each_run([&](auto to, auto from) { std::memcpy(to, from, task.run); });
  }
  each_run([last = task.run - Word](auto to, auto from) {
    for (Index at = 0; at < last; at += Word) std::memcpy(to + at, from + at, Word);
    std::memcpy(to + last, from + last, Word);
  });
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
  return {[run, inner = axes[0], outer = axes[1]](std::byte* to, const std::byte* from,
                                                  std::byte* /*workspace*/) {
            for (Index k = 0; k < outer.extent; ++k) {
              run_task({to + k * outer.to, from + k * outer.from, inner.to, inner.from,
                        static_cast<std::uint32_t>(run), static_cast<std::uint32_t>(inner.extent)});
            }
          },
          0, "copy " + std::to_string(bytes) + " bytes in plain loops\n"};
}

void copy_on_host(const CopyTask* tasks, Index count, int worker, int workers) {
  Index total = 0;
  for (Index k = 0; k < count; ++k) total += Index{tasks[k].run} * tasks[k].count;
  const Range mine = layout::detail::share(total, worker, workers);
  for (Index at = 0; at < mine.end; ++tasks) {
    if (at >= mine.begin) run_task(*tasks);
    at += Index{tasks->run} * tasks->count;
  }
}

}  // namespace layout::mpi::detail
