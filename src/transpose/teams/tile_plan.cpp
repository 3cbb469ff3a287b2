#include <layout/transpose/teams/tile_plan.hpp>

#include <algorithm>
#include <limits>

namespace layout::detail::teams {
namespace {

constexpr Index bank_bytes = 4;
constexpr Index all_banks_bytes = 32 * bank_bytes;

using Side = Index Axis::*;

/// Some axes of a copy.
struct Order {
  std::array<std::size_t, copy_rank> axes{};
  std::size_t size = 0;

  void add(std::size_t axis) { axes[size++] = axis; }
  const std::size_t* begin() const { return axes.data(); }
  const std::size_t* end() const { return axes.data() + size; }
};

/// The axes for which `wanted` holds, by rising stride in bytes. Zero counts as the longest.
template <class Wanted>
Order order_of(const WordCopy& copy, Side side, const Wanted& wanted) {
  const auto key = [&](std::size_t axis) {
    return IndexedOffset::unpacked(to_size(copy.axes[axis].*side)).bytes - 1;
  };
  Order order;
  for (std::size_t axis = 0; axis < static_cast<std::size_t>(copy.rank); ++axis) {
    if (!wanted(axis)) continue;
    std::size_t at = order.size++;
    for (; at > 0 && key(order.axes[at - 1]) > key(axis); --at) order.axes[at] = order.axes[at - 1];
    order.axes[at] = axis;
  }
  return order;
}

Order tiled_axes(const WordCopy& copy, Side side, const TileExtents& tile) {
  return order_of(copy, side, [&](std::size_t axis) { return tile[axis] > 1; });
}

Index words_in(const Order& order, const TileExtents& tile) {
  Index words = 1;
  for (const std::size_t axis : order) words *= tile[axis];
  return words;
}

/// A tile in scratch. It has the order of one array. The other array's lanes go across that order,
/// so their stride is an odd number of elements, or of banks, and no two of them share a bank.
struct ScratchLayout {
  TileExtents strides{};
  Index bytes;

  ScratchLayout(const WordCopy& copy, const TileExtents& tile) : bytes(copy.word) {
    Order order = tiled_axes(copy, &Axis::from, tile);
    Order across = tiled_axes(copy, &Axis::to, tile);
    std::size_t first = 0;
    Index unit = copy.word;
    for (; first < order.size && order.axes[first] == across.axes[first]; ++first) {
      unit *= tile[order.axes[first]];
    }
    const bool pads = first < order.size && unit < all_banks_bytes;
    // Lanes that go across spread over the banks only if they stay on one axis.
    if (pads && tile[across.axes[first]] < tile[order.axes[first]]) std::swap(order, across);
    unit = std::max(unit, bank_bytes);
    for (const std::size_t axis : order) {
      if (pads && axis == across.axes[first] && bytes > unit) {
        bytes = (ceil_div(bytes, unit) | 1) * unit;
      }
      strides[axis] = bytes;
      bytes *= tile[axis];
    }
  }
};

/// A tile that grows by doubling the shorter of its two runs, that of the source and that of the
/// destination. For a matrix that gives 1 x 2, 2 x 2, 2 x 4, 4 x 4 and so on. A run that has taken
/// in a whole axis goes on along the next.
class GrowingTile {
 public:
  /// It grows to at most `most` words.
  GrowingTile(const WordCopy& copy, Index most) : copy_(copy) {
    tile_.fill(1);
    if (copy.strip_axis >= 0 && copy.strip_axis < copy.rank) {
      lengthen(to_size(copy.strip_axis), std::min(most, tuning::long_strip_words));
    }
    while (2 * words_ <= most) {
      std::size_t axis = end_of_shorter_run();
      // The last free axis of a tile goes to the longest, so that tiles cannot stay tiny.
      if (axis == none || (tile_[axis] == 1 && rank_ + 1 == tile_rank)) axis = longest(axis);
      if (axis == none) break;
      lengthen(axis, 2 * tile_[axis]);
    }
  }

  /// Equal tiles leave no sliver at the end, and whole sectors keep aligned arrays aligned.
  TileExtents evened() const {
    TileExtents tile = tile_;
    for (const std::size_t axis : orders_[0]) {
      const Index even = ceil_div(extent(axis), ceil_div(extent(axis), tile[axis]));
      tile[axis] = std::min(tile[axis], round_up(even, ceil_div(tuning::sector_bytes, copy_.word)));
    }
    return tile;
  }

 private:
  static constexpr std::size_t none = copy_rank;

  Index extent(std::size_t axis) const { return copy_.axes[axis].extent; }
  bool is_cut(std::size_t axis) const { return tile_[axis] < extent(axis); }
  bool can_grow(std::size_t axis) const {
    return is_cut(axis) && (tile_[axis] > 1 || rank_ < tile_rank);
  }

  Order long_axes(Side side) const {
    return order_of(copy_, side, [&](std::size_t axis) { return extent(axis) > 1; });
  }

  void lengthen(std::size_t axis, Index length) {
    length = std::max<Index>(std::min(length, extent(axis)), 1);
    if (tile_[axis] == 1 && length > 1) ++rank_;
    words_ = words_ / tile_[axis] * length;
    tile_[axis] = length;
  }

  std::size_t end_of_shorter_run() const {
    std::size_t end = none;
    Index shortest = std::numeric_limits<Index>::max();
    for (const Order& order : orders_) {
      Index run = 1;
      for (const std::size_t axis : order) {
        run *= tile_[axis];
        if (run < shortest && can_grow(axis)) {
          shortest = run;
          end = axis;
        }
        if (is_cut(axis)) break;
      }
    }
    return end;
  }

  std::size_t longest(std::size_t best) const {
    for (const std::size_t axis : orders_[0]) {
      if (can_grow(axis) && (best == none || extent(axis) > extent(best))) best = axis;
    }
    return best;
  }

  const WordCopy& copy_;
  std::array<Order, 2> orders_{long_axes(&Axis::from), long_axes(&Axis::to)};
  TileExtents tile_;
  Index words_ = 1;
  int rank_ = 0;
};

/// Picks the axis of the strips: they should be long and keep all lanes busy, while neighbouring
/// lanes touch neighbouring words.
TileSide plan_side(const WordCopy& copy, Side side, const TileExtents& tile,
                   const ScratchLayout& scratch, const std::array<int, copy_rank>& grid_axis,
                   Index lanes, Index warp_lanes) {
  const Order order = tiled_axes(copy, side, tile);
  const Index words = words_in(order, tile);
  const Index full_run = std::clamp<Index>(all_banks_bytes / copy.word, 1, warp_lanes);
  TileSide result;
  Index least_cost = std::numeric_limits<Index>::max();
  Index inner = 1;
  for (const std::size_t axis : order) {
    const Index lines = words / tile[axis];
    Index spacing = std::max(lanes / lines, ceil_div(full_run, inner));
    if (inner == 1 && spacing > warp_lanes) spacing -= spacing % warp_lanes;
    // A destination reads its index once for each strip, so strips along that have one word.
    const bool is_stuck = side == &Axis::to && copy.axes[axis].to > IndexedOffset::most_bytes;
    spacing = is_stuck ? tile[axis] : std::min(spacing, tile[axis]);
    const Index cost =
        ceil_div(lines * spacing, lanes) * (ceil_div(tile[axis], spacing) + tuning::strip_overhead);
    if (cost <= least_cost) {
      least_cost = cost;
      result.along = grid_axis[axis];
      result.spacing = static_cast<int>(spacing);
      result.step = to_size(spacing * copy.axes[axis].*side);
      result.scratch_step = static_cast<Count>(spacing * scratch.strides[axis]);
    }
    inner *= tile[axis];
  }
  for (const std::size_t axis : order) {
    const auto count =
        static_cast<Count>(grid_axis[axis] == result.along ? result.spacing : tile[axis]);
    result.digits[grid_axis[axis]] = {
        SmallDivisor(result.strips), SmallDivisor(result.strips * count), count,
        static_cast<Count>(scratch.strides[axis]), to_size(copy.axes[axis].*side)};
    result.strips *= count;
  }
  return result;
}

}  // namespace

Index tile_bytes(const WordCopy& copy, const TileExtents& tile) {
  return ScratchLayout(copy, tile).bytes;
}

TilePlan plan_tiles(const WordCopy& copy, const TileExtents& tile, const TileLimits& limits) {
  // Neighbouring teams write neighbouring tiles, so that they fill each other's cache lines.
  Order order = tiled_axes(copy, &Axis::to, tile);
  TilePlan plan;
  plan.tiled_rank = static_cast<int>(order.size);
  const auto is_outside = [&](std::size_t axis) {
    return tile[axis] <= 1 && copy.axes[axis].extent != 1;
  };
  const Index words = words_in(order, tile);
  for (const std::size_t axis : order_of(copy, &Axis::to, is_outside)) order.add(axis);

  std::array<int, copy_rank> grid_axis{};
  grid_axis.fill(-1);
  for (const std::size_t axis : order) {
    const auto [extent, from, to] = copy.axes[axis];
    const Index each = std::max<Index>(tile[axis], 1);
    const Index tiles = ceil_div(extent, each);
    grid_axis[axis] = plan.rank;
    plan.grid[plan.rank++] = {Divisor<Count>(std::max<Index>(tiles, 1)), to_size(each * from),
                              to_size(each * to), static_cast<int>(each),
                              static_cast<int>(extent - (tiles - 1) * each)};
    plan.tiles *= tiles;
  }
  std::copy_n(grid_axis.begin(), std::size(plan.grid_axis), plan.grid_axis);

  plan.lanes = std::min(limits.lanes, limits.warp_lanes);
  while (plan.lanes < limits.lanes && plan.lanes * limits.strip_words < words) plan.lanes *= 2;
  const ScratchLayout scratch(copy, tile);
  plan.scratch_bytes = scratch.bytes;
  plan.from = plan_side(copy, &Axis::from, tile, scratch, grid_axis, plan.lanes, limits.warp_lanes);
  plan.to = plan_side(copy, &Axis::to, tile, scratch, grid_axis, plan.lanes, limits.warp_lanes);
  return plan;
}

TilePlan without_scratch(TilePlan plan) {
  plan.from.step = to_size(plan.to.spacing) * plan.from.digits[plan.to.along].stride;
  plan.scratch_bytes = 0;
  return plan;
}

TilePlan plan_tiles(const WordCopy& copy, const TileLimits& limits) {
  Index bytes = copy.word;
  for (int axis = 0; axis < copy.rank; ++axis) bytes *= copy.axes[to_size(axis)].extent;
  bytes = std::max(bytes / limits.teams, tuning::least_tile_bytes);
  for (bytes = std::min(bytes, limits.scratch_bytes);; bytes /= 2) {
    const TileExtents tile = GrowingTile(copy, bytes / copy.word).evened();
    if (tile_bytes(copy, tile) <= std::max(limits.scratch_bytes, copy.word)) {
      return plan_tiles(copy, tile, limits);
    }
  }
}

}  // namespace layout::detail::teams
