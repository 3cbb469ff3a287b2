#include "layout-convert/route.hpp"

#include "common/memory.hpp"

namespace apps::convert {
namespace {

// Costs are in bytes transferred. A jump to another place in a file counts as what a solid-state
// disk streams during one request's latency; a separate copy in memory as one cache line.
constexpr double jump_cost = 256 << 10;
constexpr double copy_cost = 64;

constexpr Index smallest_workspace = 4 << 10;
constexpr Index largest_staging = 1 << 20;  // Stays in cache.
constexpr Index plain_copy_bytes = 4 << 20;

Index cells_along(Index extent, Index cell) {
  return (extent - 1) / cell + 1;
}

std::vector<int> identity(std::size_t rank) {
  std::vector<int> order(rank);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

// Widens `cell` until its runs have about `run` bytes in a file whose axes are in `order`.
Extents widened(Extents cell, const Extents& extents, const std::vector<int>& order, Index run) {
  for (auto position = order.rbegin(); position != order.rend(); ++position) {
    const auto axis = static_cast<std::size_t>(*position);
    cell[axis] = std::clamp(run, cell[axis], extents[axis]);
    if (cell[axis] < extents[axis]) break;
    run /= extents[axis];
  }
  return cell;
}

// The same with the longest runs that fit `capacity`, which `cell` itself does.
Extents widest(const Extents& cell, const Extents& extents, const std::vector<int>& order,
               Index capacity) {
  Index fits = 1;
  for (Index too_long = capacity + 1; too_long - fits > 1;) {
    const Index run = fits + (too_long - fits) / 2;
    (volume(widened(cell, extents, order, run)) <= capacity ? fits : too_long) = run;
  }
  return widened(cell, extents, order, fits);
}

// As many cells, but of equal size, so that the last is not a sliver.
Extents evened(Extents cell, const Extents& extents) {
  for (std::size_t axis = 0; axis < cell.size(); ++axis) {
    cell[axis] = cells_along(extents[axis], cells_along(extents[axis], cell[axis]));
  }
  return cell;
}

// The contiguous runs of all cells together.
Index count_runs(const Extents& cell, const Extents& extents) {
  std::size_t axis = cell.size() - 1;
  while (axis > 0 && cell[axis] == extents[axis]) --axis;
  Index runs = cells_along(extents[axis], cell[axis]);
  while (axis-- > 0) runs *= extents[axis];
  return runs;
}

// At most this many pieces come of cutting along both grids.
Index count_pieces(const Extents& tile, const Extents& slab, const Extents& extents) {
  Index pieces = 1;
  for (std::size_t axis = 0; axis < extents.size(); ++axis) {
    const Index cuts = cells_along(extents[axis], tile[axis]) - 1;
    const Index slabs = cells_along(extents[axis], slab[axis]);
    pieces *= slabs + std::min(cuts, extents[axis] - slabs);
  }
  return pieces;
}

// Tries tiles from tall to wide, each with one pass and with two.
Route cheapest(const Movement& movement, Index capacity, Route route) {
  const Extents& extents = movement.extents;
  const Extents result = permuted(extents, movement.axes);
  const Extents one_byte(extents.size(), 1);
  const std::vector<int> in_order = identity(extents.size());
  const Extents slab = evened(widest(one_byte, result, in_order, capacity), result);
  const Index bytes = volume(extents);
  const auto cost = [](double each, Index count) { return each * static_cast<double>(count); };

  std::optional<double> lowest;
  for (Index run = capacity; run > 0; run /= 2) {
    Extents tile = widened(one_byte, extents, in_order, run);
    tile = widest(tile, extents, movement.axes, capacity);
    tile = evened(widest(tile, extents, in_order, capacity), extents);
    const Index reads = count_runs(tile, extents);
    const Index runs = count_runs(permuted(tile, movement.axes), result);
    const Index pieces = count_pieces(permuted(tile, movement.axes), slab, result);

    const double one_pass = cost(jump_cost, runs);
    const double two_passes = cost(jump_cost, pieces) + cost(2, bytes) + cost(copy_cost, runs) +
                              cost(2 * jump_cost, count_runs(slab, result));
    const double total = cost(jump_cost, reads) + std::min(one_pass, two_passes);
    if (lowest && total >= *lowest) continue;
    lowest = total;
    route.tile = tile;
    route.slab = two_passes < one_pass ? slab : Extents();
    route.read_bytes = bytes / reads;
    route.write_bytes = bytes / (route.two_passes() ? pieces : runs);
  }
  return route;
}

}  // namespace

Route choose_route(const Movement& movement, std::optional<Index> memory) {
  const Index bytes = volume(movement.extents);
  Route route;
  route.tile = movement.extents;
  if (movement.extents.size() == 1) {
    route.tile = {std::min({bytes, plain_copy_bytes, memory.value_or(bytes)})};
    return route;
  }
  if (!memory) return route;

  route.workspace = std::max(*memory / 32, smallest_workspace);
  if (bytes <= *memory - *route.workspace) {
    route.workspace = *memory - bytes;
    return route;
  }
  route.staging = std::min(*memory / 16, largest_staging);
  return cheapest(movement, *memory - *route.workspace - route.staging, route);
}

std::string describe(const Route& route, const Movement& movement) {
  if (movement.extents.size() == 1) return "no element moves: the data is copied as it is\n";
  if (route.tile == movement.extents) return "in memory: read, permute in place, write\n";
  std::string text = route.two_passes() ? "out of core, in two passes\n"  //
                                        : "out of core, in one pass\n";
  text += "pass 1: tiles of " + format_bytes(volume(route.tile)) + ", reads of about " +
          format_bytes(route.read_bytes) + ", writes of about " + format_bytes(route.write_bytes) +
          "\n";
  if (route.two_passes()) {
    text += "pass 2: contiguous slabs of " + format_bytes(volume(route.slab)) +
            " put in order inside the output\n";
  }
  return text;
}

}  // namespace apps::convert
