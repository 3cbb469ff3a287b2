#include <layout/transpose/geometry/gap_route.hpp>

#include <layout/transpose/base/cost.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/geometry/tuning.hpp>

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

namespace layout::detail {
namespace {

/// The axes longer than 1, fastest first in the source.
Axes long_axes(Axes axes) {
  const auto is_unit = [](const Axis& axis) { return axis.extent == 1; };
  axes.erase(std::remove_if(axes.begin(), axes.end(), is_unit), axes.end());
  std::sort(axes.begin(), axes.end(), [](const Axis& a, const Axis& b) { return a.from < b.from; });
  return axes;
}

/// One side of merged axes. A first axis that is contiguous on both sides lengthens the runs.
Runs runs_of(const Axes& axes, Index Axis::*stride, Index element_bytes) {
  Runs runs{element_bytes, 0, {}, {}};
  for (const Axis& axis : axes) {
    if (axis.from == element_bytes && axis.to == element_bytes) {
      runs.run_bytes *= axis.extent;
      continue;
    }
    if (runs.rank == max_strided_axes) {
      throw Refusal("it has gaps between more than " + std::to_string(max_strided_axes) +
                    " axes. Copy it to a contiguous array first.");
    }
    runs.extents[runs.rank] = axis.extent;
    runs.strides[runs.rank++] = axis.*stride;
  }
  return runs;
}

/// Each swap gives one axis its new stride, by trading with the axis that has it.
Moves swaps_of(Axes axes, Index element_bytes) {
  Moves swaps;
  for (Axis& axis : axes) {
    if (axis.from == axis.to) continue;
    Axis& partner = *std::find_if(axes.begin(), axes.end(),
                                  [&](const Axis& other) { return other.from == axis.to; });
    Axes batch;
    for (const Axis& other : axes) {
      const bool stays = &other != &axis && &other != &partner;
      if (stays) batch.push_back({other.extent, other.from, other.from});
    }
    swaps.emplace_back(SquareBlocks{runs_of(merged(batch), &Axis::from, element_bytes), axis.extent,
                                    std::max(axis.from, axis.to), std::min(axis.from, axis.to)});
    std::swap(axis.from, partner.from);
  }
  return swaps;
}

/// For two sides in the same order: closes the gaps that narrow, then opens those that widen.
Moves shifts_of(const Axes& axes, Index element_bytes) {
  Moves shifts;
  for (const bool closes : {true, false}) {
    Axes part = axes;
    for (Axis& axis : part) (closes ? axis.to : axis.from) = std::min(axis.from, axis.to);
    const auto stays = [](const Axis& axis) { return axis.from == axis.to; };
    if (std::all_of(part.begin(), part.end(), stays)) continue;
    part = merged(std::move(part));
    shifts.emplace_back(Shift{runs_of(part, &Axis::from, element_bytes),
                              runs_of(part, &Axis::to, element_bytes), closes});
  }
  return shifts;
}

/// Chooses among routes whose dense array has the extents of the data, or longer ones. Padding that
/// travels as part of that array needs no shift.
class Padding {
 public:
  Padding(Axes axes, Index element_bytes)
      : axes_(std::move(axes)), bytes_(element_bytes), source_(axes_.size()) {
    std::iota(source_.begin(), source_.end(), std::size_t{0});
    result_ = source_;
    std::sort(result_.begin(), result_.end(),
              [&](std::size_t a, std::size_t b) { return axes_[a].to < axes_[b].to; });
  }

  bool keeps_order() const { return source_ == result_; }

  Moves best_route(Index capacity_bytes) const {
    Moves best;
    Cost least;
    // Bit 0 takes in the source's padding, and bit 1 the result's.
    for (const int padded : {0, 1, 2, 3}) {
      std::vector<Index> extents;
      for (const Axis& axis : axes_) extents.push_back(axis.extent);
      if ((padded & 1) != 0) take_in_padding(source_, &Axis::from, extents);
      if ((padded & 2) != 0) take_in_padding(result_, &Axis::to, extents);
      Index room = capacity_bytes / bytes_;
      for (const Index extent : extents) room /= extent;
      if (padded != 0 && room == 0) continue;
      Moves route = through(extents);
      const auto shifts = std::count_if(route.begin(), route.end(), [](const Move& move) {
        return std::holds_alternative<Shift>(move);
      });
      double growth = 1;
      for (std::size_t k = 0; k < axes_.size(); ++k) {
        growth *= static_cast<double>(extents[k]) / static_cast<double>(axes_[k].extent);
      }
      const Cost cost = static_cast<double>(shifts) + geometry_tuning::dense_cost * growth;
      if (cost >= least) continue;
      least = cost;
      best = std::move(route);
      if (shifts == 0) break;
    }
    return best;
  }

 private:
  using Order = std::vector<std::size_t>;  ///< Fastest first.

  void take_in_padding(const Order& order, Index Axis::*stride, std::vector<Index>& extents) const {
    for (std::size_t k = 0; k + 1 < order.size(); ++k) {
      const Index padded = axes_[order[k + 1]].*stride / axes_[order[k]].*stride;
      extents[order[k]] = std::max(extents[order[k]], padded);
    }
  }

  Moves through(const std::vector<Index>& extents) const {
    Axes before = axes_;
    Axes after = axes_;
    Permutation dense{{extents.rbegin(), extents.rend()}, {}, bytes_};
    Index stride = bytes_;
    for (const std::size_t k : source_) before[k].to = std::exchange(stride, stride * extents[k]);
    stride = bytes_;
    for (const std::size_t k : result_) after[k].from = std::exchange(stride, stride * extents[k]);
    for (auto k = result_.rbegin(); k != result_.rend(); ++k) {
      dense.axes.push_back(dense.rank() - 1 - static_cast<int>(*k));
    }
    Moves route = shifts_of(before, bytes_);
    route.emplace_back(simplified(dense));
    for (Move& shift : shifts_of(after, bytes_)) route.push_back(std::move(shift));
    return route;
  }

  Axes axes_;
  Index bytes_;
  Order source_;
  Order result_;
};

}  // namespace

bool keeps_its_places(const StridedCopy& change) {
  const Axes before = long_axes(change.axes);
  const Axes after = long_axes(reversed(change.axes));
  return std::equal(before.begin(), before.end(), after.begin(), [](const Axis& a, const Axis& b) {
    return a.extent == b.extent && a.from == b.from;
  });
}

Moves route_around_gaps(const StridedCopy& change, Index capacity_bytes) {
  const Index bytes = change.from_bytes;
  const Axes axes = long_axes(change.axes);
  if (volume(axes) == 0 || bytes == 0) return {};
  Index span = bytes;
  for (const Axis& axis : axes) span += axis.from * (axis.extent - 1);
  if (span > volume(axes) * bytes && keeps_its_places(change)) {
    return swaps_of(axes, bytes);
  }
  const Padding padding(axes, bytes);
  if (padding.keeps_order()) return shifts_of(axes, bytes);
  return padding.best_route(capacity_bytes);
}

}  // namespace layout::detail
