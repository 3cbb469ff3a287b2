#include <layout/transpose/host/passes/copies/loop_copy.hpp>

#include <layout/transpose/geometry/tuning.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace layout::detail::host {
namespace {

Axes::iterator fastest_axis(Axes& axes, Index Axis::*stride) {
  return std::min_element(axes.begin(), axes.end(), [&](const Axis& a, const Axis& b) {
    return std::abs(a.*stride) < std::abs(b.*stride);
  });
}

Axis take_fastest(Axes& axes, Index Axis::*stride) {
  if (axes.empty()) return {1, 0, 0};
  const auto found = fastest_axis(axes, stride);
  const Axis axis = *found;
  axes.erase(found);
  return axis;
}

}  // namespace

LoopCopy::LoopCopy(const StridedCopy& copy, const Conversion& each, bool from_memory)
    : each_(each),
      from_bytes_(copy.from_bytes),
      to_bytes_(copy.to_bytes),
      outer_(merged(copy.axes)) {
  if (outer_.empty()) return;
  if (const auto run = fastest_axis(outer_, &Axis::to);
      !each && run->from == from_bytes_ && run->to == to_bytes_ &&
      run->extent * to_bytes_ < tuning::library_copy_bytes) {
    from_bytes_ = to_bytes_ *= run->extent;
    outer_.erase(run);
    if (outer_.empty()) return;
  }
  // The inner loop follows the side that gets fewer elements from a cache line. The other side's
  // lines stay in cache from one turn of it to the next.
  const bool by_source = std::abs(fastest_axis(outer_, &Axis::from)->from) >
                         std::abs(fastest_axis(outer_, &Axis::to)->to);
  line_ = take_fastest(outer_, by_source ? &Axis::from : &Axis::to);
  lines_ = take_fastest(outer_, by_source ? &Axis::to : &Axis::from);
  const bool crosses =
      std::abs(lines_.from) < std::abs(line_.from) || std::abs(lines_.to) < std::abs(line_.to);
  const bool too_short = line_.extent < std::min(tuning::shortest_loop, lines_.extent);
  if (too_short) std::swap(line_, lines_);
  const bool in_stretches = lines_.extent > 1 && (crosses || too_short);
  stretch_ = in_stretches ? tuning::cached_loop : line_.extent;
  prefetches_ = from_memory && in_stretches && !too_short;
}

/// Fetches one side of the coming turns: all of the next where that is other memory, and otherwise
/// this turn's share of the cache lines that follow.
void LoopCopy::prefetch_after(const std::byte* first, Index Axis::*stride, Index count,
                              Index turn) const {
  const Index along = line_.*stride;
  const Index across = lines_.*stride;
  if (along > 0 && along < cache_line) {
    for (Index at = 0; at < count * along; at += cache_line) prefetch(first + across + at);
  } else if (across > 0 && across < cache_line) {
    const Index turns = cache_line / across;
    for (Index k = turn % turns; k < count; k += turns) prefetch(first + k * along + cache_line);
  }
}

void LoopCopy::copy_line(std::byte* to, const std::byte* from, const Axis& line,
                         Lookahead& none) const {
  if (line.from == from_bytes_ && line.to == to_bytes_) {
    if (each_) return each_.apply(each_.state, from, to, line.extent);
    std::memcpy(to, from, static_cast<std::size_t>(line.extent * to_bytes_));
    return;
  }
  if (each_.apply_along != nullptr) return each_.apply_along(each_.state, from, to, line);
  if (!each_) {
    // Rows serve both sides of the kernels, which never write to a source.
    return kernels()->copy_rows({{const_cast<std::byte*>(from), line.from}, line.extent, to_bytes_},
                                {to, line.to}, none);
  }
  for (Index k = 0; k < line.extent; ++k) {
    each_.apply(each_.state, from + k * line.from, to + k * line.to, 1);
  }
}

void LoopCopy::run(std::byte* to, const std::byte* from, int part, int parts) const {
  Range loops[] = {{0, volume(outer_)}, {0, lines_.extent}, {0, line_.extent}};
  if (parts > 1) {
    // A loop that splits evenly, or else the longest. In cache, parts of the destination should
    // share few lines, and from memory the runs should stay long.
    const Index steps[] = {outer_.empty() ? 0 : outer_.back().to, lines_.to, line_.to};
    const auto merit = [&](const Range& loop) {
      return std::pair(std::min<Index>(loop.end, geometry_tuning::indices_per_worker * parts),
                       prefetches_ ? 0 : std::abs(steps[&loop - loops]));
    };
    Range& cut = *std::max_element(
        loops, loops + 3, [&](const Range& a, const Range& b) { return merit(a) < merit(b); });
    cut = share(cut.end, part, parts);
  }
  const auto [turns, lines, line] = loops;
  Lookahead none;
  // The outer loops count like an odometer, since divisions would take longer than short lines.
  Index digits[64];  // Every merged axis has at least two indices.
  Offsets at = turns.begin == 0 ? Offsets{0, 0} : locate(outer_, turns.begin);
  Index rest = turns.begin;
  for (std::size_t k = 0; k < outer_.size(); ++k) {
    digits[k] = rest == 0 ? 0 : std::exchange(rest, rest / outer_[k].extent) % outer_[k].extent;
  }
  for (Index turn = turns.begin; turn < turns.end; ++turn) {
    for (Index done = line.begin; done < line.end; done += stretch_) {
      const Axis stretch{std::min(stretch_, line.end - done), line_.from, line_.to};
      for (Index k = lines.begin; k < lines.end; ++k) {
        std::byte* const target = to + at.to + done * line_.to + k * lines_.to;
        const std::byte* const source = from + at.from + done * line_.from + k * lines_.from;
        if (prefetches_ && k + 1 < lines.end) {
          prefetch_after(source, &Axis::from, stretch.extent, k);
          prefetch_after(target, &Axis::to, stretch.extent, k);
        }
        copy_line(target, source, stretch, none);
      }
    }
    for (std::size_t k = 0; k < outer_.size(); ++k) {
      const Index steps = ++digits[k] < outer_[k].extent ? 1 : 1 - std::exchange(digits[k], 0);
      at = {at.from + steps * outer_[k].from, at.to + steps * outer_[k].to};
      if (steps == 1) break;
    }
  }
}

bool suits_loops(const StridedCopy& copy, const Conversion& each) {
  if (each.reads_in_place) return true;
  const Index read = fast_end(copy.axes, &Axis::from, copy.from_bytes).elements;
  const Index written = fast_end(copy.axes, &Axis::to, copy.to_bytes).elements;
  Index shared = 1;
  for (bool grew = true; grew;) {
    grew = false;
    for (const Axis& axis : copy.axes) {
      if (axis.extent > 1 && axis.from == shared * copy.from_bytes &&
          axis.to == shared * copy.to_bytes) {
        shared *= axis.extent;
        grew = true;
      }
    }
  }
  const bool apart = std::min(read, written) == shared;
  if (!each) return apart && shared * copy.to_bytes < cache_line;
  return apart || written < tuning::shortest_loop ||
         shared * copy.from_bytes >= tuning::long_run_bytes;
}

}  // namespace layout::detail::host
