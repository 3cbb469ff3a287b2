#include <layout/transpose/geometry/overlap.hpp>

#include <layout/transpose/geometry/tuning.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <numeric>

namespace layout::detail {
namespace {

/// Asks whether a sum of strides, each taken a bounded number of times, can fall in a window.
class StrideSums {
 public:
  StrideSums(Index least, Index most) : least_(least), most_(most) {}

  /// Adds `stride`, taken from `fewest` to `most` times.
  void add(Index stride, Index fewest, Index most) {
    const Index smallest = std::min(stride * fewest, stride * most);
    least_ -= smallest;
    most_ -= smallest;
    if (stride == 0 || fewest == most) return;
    std::size_t same = 0;
    while (same < count_ && terms_[same].stride != std::abs(stride)) ++same;
    if (same == count_) terms_.at(count_++) = {std::abs(stride), 0, 0, 0};
    terms_[same].times += most - fewest;
  }

  bool reach_window() {
    std::sort(terms_.data(), terms_.data() + count_,
              [](const Term& a, const Term& b) { return a.stride < b.stride; });
    Term below{0, 0, 0, 0};
    for (std::size_t k = 0; k < count_; ++k) {
      Term& term = terms_[k];
      term.reach = below.reach + term.stride * term.times;
      term.divisor = std::gcd(below.divisor, term.stride);
      below = term;
    }
    return search(count_, least_, most_);
  }

 private:
  struct Term {
    Index stride, times;
    Index reach, divisor;  ///< Of the sums of this term and all smaller ones.
  };

  /// The longest stride first. Where the strides nest, it leaves a choice of two or three counts.
  bool search(std::size_t terms, Index least, Index most) {
    least = std::max<Index>(least, 0);
    if (terms == 0) return least == 0 && most >= 0;
    const Term& term = terms_[terms - 1];
    most = std::min(most, term.reach);
    if (most < least || most / term.divisor * term.divisor < least) return false;
    const Index rest = terms > 1 ? terms_[terms - 2].reach : 0;
    const Index last = std::min(term.times, most / term.stride);
    for (Index k = ceil_div(std::max<Index>(least - rest, 0), term.stride); k <= last; ++k) {
      if (--patience_ < 0) return true;
      if (search(terms - 1, least - k * term.stride, most - k * term.stride)) return true;
    }
    return false;
  }

  Index least_, most_;
  Index patience_ = geometry_tuning::overlap_steps;
  std::array<Term, 128> terms_{};  ///< A side has fewer than 64 axes longer than 1.
  std::size_t count_ = 0;
};

/// The lowest byte of a side and the one after its highest, from its first element.
Offsets bounds(const Axes& axes, Index Axis::*stride, Index bytes) {
  Offsets ends{0, bytes};
  for (const Axis& axis : axes) {
    (axis.*stride < 0 ? ends.from : ends.to) += axis.*stride * (axis.extent - 1);
  }
  return ends;
}

/// Whether every axis of the destination steps over all that the faster ones reach.
bool nests(const StridedCopy& copy) {
  return std::all_of(copy.axes.begin(), copy.axes.end(), [&](const Axis& axis) {
    Index reach = copy.to_bytes;
    for (const Axis& other : copy.axes) {
      const bool faster = &other != &axis && std::abs(other.to) <= std::abs(axis.to);
      if (faster) reach += std::abs(other.to) * (other.extent - 1);
    }
    return axis.extent == 1 || std::abs(axis.to) >= reach;
  });
}

}  // namespace

bool overlaps_itself(const StridedCopy& copy) {
  if (volume(copy.axes) == 0 || copy.to_bytes == 0 || nests(copy)) return false;
  // Two indices first differ in some axis, and there the second may be taken as the greater.
  for (auto first = copy.axes.begin(); first != copy.axes.end(); ++first) {
    if (first->extent == 1) continue;
    StrideSums distance(1 - copy.to_bytes, copy.to_bytes - 1);
    distance.add(first->to, 1, first->extent - 1);
    for (auto later = first + 1; later != copy.axes.end(); ++later) {
      distance.add(later->to, 1 - later->extent, later->extent - 1);
    }
    if (distance.reach_window()) return true;
  }
  return false;
}

bool sides_overlap(const StridedCopy& copy, const std::byte* to, const std::byte* from) {
  if (volume(copy.axes) == 0 || copy.to_bytes == 0) return false;
  const auto apart = static_cast<Index>(reinterpret_cast<std::uintptr_t>(from) -
                                        reinterpret_cast<std::uintptr_t>(to));
  const Offsets source = bounds(copy.axes, &Axis::from, copy.from_bytes);
  const Offsets destination = bounds(copy.axes, &Axis::to, copy.to_bytes);
  if (apart >= destination.to - source.from || apart <= destination.from - source.to) return false;
  StrideSums distance(apart + 1 - copy.to_bytes, apart + copy.from_bytes - 1);
  for (const Axis& axis : copy.axes) {
    distance.add(axis.to, 0, axis.extent - 1);
    distance.add(-axis.from, 0, axis.extent - 1);
  }
  return distance.reach_window();
}

}  // namespace layout::detail
