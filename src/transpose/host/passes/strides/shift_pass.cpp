#include <layout/transpose/host/passes/strides/shift_pass.hpp>

#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace layout::detail::host {
namespace {

/// Runs in memory. A position counts their bytes without the gaps, and position 0 lies `origin`
/// bytes from `base`.
struct PlacedRuns {
  Runs runs;
  std::byte* base;
  Index origin;
};

/// Copies bytes to a place that may overlap theirs, and converts them if there is a conversion.
void deliver(std::byte* from, std::byte* to, Index bytes, const Fusion& fusion) {
  if (fusion.each && std::abs(to - from) >= bytes) return fusion.convert(from, to, bytes);
  move_bytes(from, to, bytes, false);
  if (fusion.each) fusion.convert(to, to, bytes);
}

/// Copies some positions, in the order that is safe when the two sides overlap.
void copy_positions(const PlacedRuns& from, const PlacedRuns& to, Range positions, bool backward,
                    const Fusion& fusion) {
  const auto [first, last] = positions;
  const Index run_bytes = from.runs.run_bytes;
  const Index step = backward ? -1 : 1;
  Index run = (backward ? last - 1 : first) / run_bytes;
  for (Index left = last - first; left > 0;) {
    // Along the fastest axis, addresses advance without a division.
    Index source = from.origin + offset_of_run(from.runs, run);
    Index target = to.origin + offset_of_run(to.runs, run);
    const Index along = run % from.runs.extents[0];
    for (Index runs = backward ? along + 1 : from.runs.extents[0] - along; runs > 0 && left > 0;
         --runs, run += step) {
      const Index skipped = std::max<Index>(first - run * run_bytes, 0);
      const Index bytes = std::min(run_bytes, last - run * run_bytes) - skipped;
      deliver(from.base + (source + skipped), to.base + (target + skipped), bytes, fusion);
      left -= bytes;
      source += step * from.runs.strides[0];
      target += step * to.runs.strides[0];
    }
  }
}

}  // namespace

void ShiftPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const Index wave = buffer_bytes_ > 0 ? buffer_bytes_ : tuning::unbuffered_wave_bytes;
  const Index grain = fusion_.element_bytes;  // No cut may split an element that is converted.
  const PlacedRuns from{shift_.from, data, 0};
  const PlacedRuns to{shift_.to, data, 0};
  PlacedRuns held{shift_.from, workspace, 0};
  for (Index k = 0, stride = held.runs.run_bytes; k < held.runs.rank; ++k) {
    held.runs.strides[k] = std::exchange(stride, stride * held.runs.extents[k]);
  }
  for (Index done = 0, total = shift_.bytes(); done < total;) {
    const Index direct = direct_wave(shift_, done, wave);
    const Index bytes = (direct > 0 ? direct : std::min(wave, total - done)) / grain * grain;
    const Index begin = shift_.closes ? done : total - done - bytes;
    const auto copy = [&](const PlacedRuns& source, const PlacedRuns& target, int count,
                          const Fusion& fusion) {
      workers.run("layout::gaps", count, [&](int worker) {
        const Range mine = share(bytes / grain, worker, count);
        copy_positions(source, target, {begin + mine.begin * grain, begin + mine.end * grain},
                       !shift_.closes, fusion);
      });
    };
    if (direct > 0 || buffer_bytes_ == 0) {
      copy(from, to, direct > 0 ? workers_ : 1, fusion_);
    } else {
      held.origin = -begin;
      copy(from, held, workers_, {});
      copy(held, to, workers_, fusion_);
    }
    done += bytes;
  }
}

bool ShiftPass::absorb(const Fusion& fusion) {
  // Every wave must hold an element.
  if (fusion.element_bytes > tuning::least_shift_bytes / 2) return false;
  fusion_ = fusion;
  return true;
}

}  // namespace layout::detail::host
