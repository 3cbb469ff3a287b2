#include <layout/transpose/teams/planner/tile_plan.hpp>

#include <algorithm>
#include <limits>

namespace layout::detail::teams {
namespace {

// Set on a simulated V100, as docs/gpu.md describes.
constexpr Index strip_overhead = 6;    ///< What finding a strip costs, in words.
constexpr Index long_strip = 32;       ///< The extent that a tile starts with on its strip axis.
constexpr Index least_tile = 4 << 10;  ///< A small launch is cut into tiles down to this size.

constexpr Index sector_bytes = 32;
constexpr Index bank_bytes = 4;
constexpr Index all_banks_bytes = 32 * bank_bytes;

using Side = Index Axis::*;

/// Some axes of a box.
struct Order {
  std::array<std::size_t, box_rank> axes{};
  std::size_t size = 0;

  void add(std::size_t axis) { axes[size++] = axis; }
  const std::size_t* begin() const { return axes.data(); }
  const std::size_t* end() const { return axes.data() + size; }
};

/// The axes for which `wanted` holds, by rising stride without its tag. Zero counts as the longest.
template <class Wanted>
Order order_of(const Box& box, Side side, const Wanted& wanted) {
  const auto key = [&](std::size_t axis) { return to_size(box.axes[axis].*side % tag - 1); };
  Order order;
  for (std::size_t axis = 0; axis < static_cast<std::size_t>(box.rank); ++axis) {
    if (!wanted(axis)) continue;
    std::size_t at = order.size++;
    for (; at > 0 && key(order.axes[at - 1]) > key(axis); --at) order.axes[at] = order.axes[at - 1];
    order.axes[at] = axis;
  }
  return order;
}

Order tiled_axes(const Box& box, Side side, const TileExtents& tile) {
  return order_of(box, side, [&](std::size_t axis) { return tile[axis] > 1; });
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

  ScratchLayout(const Box& box, const TileExtents& tile) : bytes(box.word) {
    Order order = tiled_axes(box, &Axis::from, tile);
    Order across = tiled_axes(box, &Axis::to, tile);
    std::size_t first = 0;
    Index unit = box.word;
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

/// Doubles the shorter of the tile's two runs, while the tile has at most `most` words.
TileExtents grown_tile(const Box& box, Index most) {
  const auto moves = [&](std::size_t axis) { return box.axes[axis].extent > 1; };
  const std::array<Order, 2> orders = {order_of(box, &Axis::from, moves),
                                       order_of(box, &Axis::to, moves)};
  TileExtents tile;
  tile.fill(1);
  const auto is_cut = [&](std::size_t axis) { return tile[axis] < box.axes[axis].extent; };
  Index words = 1;
  if (box.strip_axis >= 0 && box.strip_axis < box.rank) {
    const auto axis = static_cast<std::size_t>(box.strip_axis);
    words = tile[axis] = std::max<Index>(std::min({box.axes[axis].extent, most, long_strip}), 1);
  }
  for (int rank = words > 1 ? 1 : 0; 2 * words <= most;) {
    std::size_t next = box_rank;
    Index shortest = std::numeric_limits<Index>::max();
    for (const Order& order : orders) {
      Index run = 1;
      for (const std::size_t axis : order) {
        run *= tile[axis];
        if (!is_cut(axis)) continue;
        if (run < shortest && (tile[axis] > 1 || rank < tile_rank)) {
          shortest = run;
          next = axis;
        }
        break;
      }
    }
    // The last free axis of a tile goes to the longest, so that tiles cannot stay tiny.
    if (next == box_rank || (tile[next] == 1 && rank + 1 == tile_rank)) {
      for (const std::size_t axis : orders[0]) {
        if (!is_cut(axis) || (tile[axis] == 1 && rank == tile_rank)) continue;
        if (next == box_rank || box.axes[axis].extent > box.axes[next].extent) next = axis;
      }
    }
    if (next == box_rank) break;
    if (tile[next] == 1) ++rank;
    words /= tile[next];
    tile[next] = std::min(2 * tile[next], box.axes[next].extent);
    words *= tile[next];
  }
  // Tiles of equal size leave no sliver at the end, and whole sectors keep aligned arrays aligned.
  for (const std::size_t axis : orders[0]) {
    const Index even = ceil_div(box.axes[axis].extent, ceil_div(box.axes[axis].extent, tile[axis]));
    tile[axis] = std::min(tile[axis], round_up(even, ceil_div(sector_bytes, box.word)));
  }
  return tile;
}

/// Picks the axis of the strips: they should be long and keep all lanes busy, while neighbouring
/// lanes touch neighbouring words.
TileSide plan_side(const Box& box, Side side, const TileExtents& tile, const ScratchLayout& scratch,
                   const std::array<int, box_rank>& place, Index lanes, Index warp_lanes) {
  const Order order = tiled_axes(box, side, tile);
  const Index words = words_in(order, tile);
  const Index full_run = std::clamp<Index>(all_banks_bytes / box.word, 1, warp_lanes);
  TileSide result;
  Index least_cost = std::numeric_limits<Index>::max();
  Index inner = 1;
  for (const std::size_t axis : order) {
    const Index lines = words / tile[axis];
    Index spacing = std::max(lanes / lines, ceil_div(full_run, inner));
    if (inner == 1 && spacing > warp_lanes) spacing -= spacing % warp_lanes;
    // A destination reads its tags once for each strip, so strips along them have one word.
    const bool is_stuck = side == &Axis::to && box.axes[axis].to >= tag;
    spacing = is_stuck ? tile[axis] : std::min(spacing, tile[axis]);
    const Index cost =
        ceil_div(lines * spacing, lanes) * (ceil_div(tile[axis], spacing) + strip_overhead);
    if (cost <= least_cost) {
      least_cost = cost;
      result.along = place[axis];
      result.spacing = static_cast<int>(spacing);
      result.step = to_size(spacing * box.axes[axis].*side);
      result.scratch_step = static_cast<Count>(spacing * scratch.strides[axis]);
    }
    inner *= tile[axis];
  }
  for (const std::size_t axis : order) {
    const auto count =
        static_cast<Count>(place[axis] == result.along ? result.spacing : tile[axis]);
    result.digits[place[axis]] = {SmallDivisor(result.strips), SmallDivisor(result.strips * count),
                                  count, static_cast<Count>(scratch.strides[axis]),
                                  to_size(box.axes[axis].*side)};
    result.strips *= count;
  }
  return result;
}

}  // namespace

Index tile_bytes(const Box& box, const TileExtents& tile) {
  return ScratchLayout(box, tile).bytes;
}

TilePlan plan_tiles(const Box& box, const TileExtents& tile, const TileLimits& limits) {
  // Neighbouring teams write neighbouring tiles, so that they fill each other's cache lines.
  Order order = tiled_axes(box, &Axis::to, tile);
  TilePlan plan;
  plan.tiled_rank = static_cast<int>(order.size);
  const auto is_outside = [&](std::size_t axis) {
    return tile[axis] <= 1 && box.axes[axis].extent != 1;
  };
  const Index words = words_in(order, tile);
  for (const std::size_t axis : order_of(box, &Axis::to, is_outside)) order.add(axis);

  std::array<int, box_rank> place{};
  place.fill(-1);
  for (const std::size_t axis : order) {
    const auto [extent, from, to] = box.axes[axis];
    const Index each = std::max<Index>(tile[axis], 1);
    const Index tiles = ceil_div(extent, each);
    place[axis] = plan.rank;
    plan.grid[plan.rank++] = {Divisor<Count>(std::max<Index>(tiles, 1)), to_size(each * from),
                              to_size(each * to), static_cast<int>(each),
                              static_cast<int>(extent - (tiles - 1) * each)};
    plan.tiles *= tiles;
  }
  std::copy_n(place.begin(), std::size(plan.place), plan.place);

  plan.lanes = std::min(limits.lanes, limits.warp_lanes);
  while (plan.lanes < limits.lanes && plan.lanes * limits.strip_words < words) plan.lanes *= 2;
  const ScratchLayout scratch(box, tile);
  plan.scratch_bytes = scratch.bytes;
  plan.from = plan_side(box, &Axis::from, tile, scratch, place, plan.lanes, limits.warp_lanes);
  plan.to = plan_side(box, &Axis::to, tile, scratch, place, plan.lanes, limits.warp_lanes);
  return plan;
}

TilePlan without_scratch(TilePlan plan) {
  plan.from.step = to_size(plan.to.spacing) * plan.from.digits[plan.to.along].stride;
  plan.scratch_bytes = 0;
  return plan;
}

TilePlan plan_tiles(const Box& box, const TileLimits& limits) {
  Index bytes = box.word;
  for (int axis = 0; axis < box.rank; ++axis) bytes *= box.axes[to_size(axis)].extent;
  bytes = std::max(bytes / limits.teams, least_tile);
  for (bytes = std::min(bytes, limits.scratch_bytes);; bytes /= 2) {
    const TileExtents tile = grown_tile(box, bytes / box.word);
    if (tile_bytes(box, tile) <= std::max(limits.scratch_bytes, box.word)) {
      return plan_tiles(box, tile, limits);
    }
  }
}

}  // namespace layout::detail::teams
