#include <layout/transpose/geometry/tile_grid.hpp>

#include <layout/transpose/geometry/tuning.hpp>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

namespace layout::detail {
namespace {

using Lengths = std::vector<Index>;

/// Lengthens the tile so that it spans `run` elements of the side whose axes rise in `order`.
void span_run(const Axes& axes, const std::vector<std::size_t>& order, Index run, Index grain,
              Lengths& lengths) {
  Index inner = 1;
  for (const std::size_t k : order) {
    const Index extent = axes[k].extent;
    Index length = std::min(extent, std::max<Index>(run / inner, 1));
    if (length < extent) {
      // Equal tiles, so that the last is not a sliver.
      const Index unit = grain / std::gcd(grain, inner);
      const Index even = ceil_div(extent, ceil_div(extent, length));
      length = length < unit ? even : std::min(round_up(even, unit), length / unit * unit);
    }
    lengths[k] = std::max(lengths[k], length);
    if (length < extent) return;
    inner *= extent;
  }
}

std::vector<std::size_t> rising(const Axes& axes, Index Axis::*stride) {
  std::vector<std::size_t> order(axes.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::abs(axes[a].*stride) < std::abs(axes[b].*stride);
  });
  return order;
}

/// The tile with the longest runs that has no more elements than wished.
Lengths tile_lengths(const Axes& axes, const TileGrid::Wish& wish) {
  Lengths lengths(axes.size());
  if (wish.parts > 0 || volume(axes) <= wish.elements) {
    std::transform(axes.begin(), axes.end(), lengths.begin(),
                   [](const Axis& axis) { return axis.extent; });
    if (wish.parts < 2 || axes.empty()) return lengths;
    // The destination's outermost axis that splits evenly, or else the longest.
    const auto merit = [&](const Axis& axis) {
      return std::pair(std::min(axis.extent, geometry_tuning::indices_per_worker * wish.parts),
                       axis.to);
    };
    const auto cut = std::max_element(axes.begin(), axes.end(), [&](const Axis& a, const Axis& b) {
      return merit(a) < merit(b);
    });
    lengths[static_cast<std::size_t>(cut - axes.begin())] = ceil_div(cut->extent, wish.parts);
    return lengths;
  }
  const std::vector<std::size_t> source = rising(axes, &Axis::from);
  const std::vector<std::size_t> destination = rising(axes, &Axis::to);
  const auto fits = [&](Index run) {
    std::fill(lengths.begin(), lengths.end(), 1);
    span_run(axes, source, run, wish.grain, lengths);
    span_run(axes, destination, run, wish.grain, lengths);
    Index elements = 1;
    for (const Index length : lengths) elements *= length;
    return elements <= wish.elements;
  };
  Index run = 1;
  while (run < wish.elements && fits(2 * run)) run *= 2;
  for (Index step = run / 2, least = std::max<Index>(run / 8, 1); step >= least; step /= 2) {
    if (fits(run + step)) run += step;
  }
  fits(run);
  return lengths;
}

}  // namespace

TileGrid::TileGrid(Axes axes, const Wish& wish, Index Axis::*order) {
  const Lengths lengths = tile_lengths(axes, wish);
  cuts_.reserve(axes.size());
  for (std::size_t k = 0; k < axes.size(); ++k) {
    const std::size_t form = axes[k].extent % lengths[k] == 0 ? 0 : short_ends_ + 1;
    short_ends_ |= form;
    cuts_.push_back({axes[k], lengths[k], form});
    count_ *= cuts_.back().tiles();
  }
  std::sort(cuts_.begin(), cuts_.end(), [&](const Cut& a, const Cut& b) {
    return std::abs(a.axis.*order) < std::abs(b.axis.*order);
  });
}

TileGrid::Tile TileGrid::operator[](Index number) const {
  Tile tile{{0, 0}, 0};
  for (const Cut& cut : cuts_) {
    if (cut.length == cut.axis.extent) continue;
    const Index tiles = cut.tiles();
    const Index nth = number % tiles;
    number /= tiles;
    tile.offsets.from += nth * cut.length * cut.axis.from;
    tile.offsets.to += nth * cut.length * cut.axis.to;
    if (nth + 1 == tiles) tile.form |= cut.form;
  }
  return tile;
}

Axes TileGrid::form(std::size_t form) const {
  Axes axes;
  axes.reserve(cuts_.size());
  for (const Cut& cut : cuts_) {
    const Index length = (form & cut.form) != 0 ? cut.axis.extent % cut.length : cut.length;
    if (length > 1) axes.push_back({length, cut.axis.from, cut.axis.to});
  }
  return axes;
}

}  // namespace layout::detail
