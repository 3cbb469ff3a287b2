#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/passes/tiles/square_pass.hpp>
#include <layout/transpose/host/passes/tiles/tile_pass.hpp>
#include <layout/transpose/host/passes/vectors/slab_pass.hpp>
#include <layout/transpose/host/passes/vectors/spread_pass.hpp>
#include <layout/transpose/host/planner/tiling.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace layout::detail::host {
namespace {

std::vector<int> operator+(std::vector<int> outer, const std::vector<int>& inner) {
  outer.insert(outer.end(), inner.begin(), inner.end());
  return outer;
}

}  // namespace

Index good_slab_height(Index element_bytes, const Resources& resources) {
  // A worker's scratch holds up to two tiles.
  const Index room = resources.budget / resources.workers;
  return tile_edge(std::min(tuning::good_tile_bytes(), room * 2 / 5), element_bytes);
}

Axes byte_strides(const Permutation& permutation) {
  Axes axes(permutation.extents.size());
  Index from = permutation.element_bytes;
  Index to = from;
  for (int k = permutation.rank() - 1; k >= 0; --k) {
    axes[k].extent = permutation.extents[k];
    axes[k].from = std::exchange(from, from * permutation.extents[k]);
    axes[permutation.axes[k]].to = std::exchange(to, to * permutation.extents[permutation.axes[k]]);
  }
  return axes;
}

Tiling::Tiling(const Permutation& permutation, const TileSpans& tile, const Resources& resources)
    : element_bytes_(permutation.element_bytes),
      workers_(resources.workers),
      model_(permutation.bytes(), resources) {
  for (int axis = 0; axis < permutation.rank(); ++axis) {
    extents_.push_back(permutation.extents[axis] / tile[axis]);
    extents_.push_back(tile[axis]);
  }
  for (int part = 0; part < 2 * permutation.rank(); ++part) {
    const bool inside = part % 2 == 1;
    if (extents_[part] > 1) {
      source_.push_back(part);
      (inside ? tile_as_source_ : outer_).push_back(part);
    }
    const int moved = 2 * permutation.axes[part / 2] + part % 2;
    if (extents_[moved] > 1) {
      result_.push_back(moved);
      if (inside) tile_as_result_.push_back(moved);
    }
  }
}

PassPointer Tiling::in_place(Index vector) const {
  const Order permuted = outer_ + tile_as_result_;
  auto tiles = std::make_unique<TilePass>(
      strides(tile_as_source_, source_, permuted, element_bytes_),
      strides(outer_, source_, source_, element_bytes_), element_bytes_, workers_);
  // The first map finds a vector as if the tiles were contiguous, the second finds that tile's run.
  SlotMap map(in_vectors(result_, permuted, vector),
              in_vectors(outer_ + tile_as_source_, source_, vector));
  return sequence(std::move(tiles), move(std::move(map), vector));
}

PassPointer Tiling::through_gathered_tiles() const {
  const Order gathered = outer_ + tile_as_source_;
  const Order permuted = outer_ + tile_as_result_;
  PassPointer tiles;
  if (gathered != permuted) {
    tiles = std::make_unique<TilePass>(
        strides(tile_as_source_, gathered, permuted, element_bytes_),
        strides(outer_, gathered, gathered, element_bytes_), element_bytes_, workers_,
        TilePass::good_group(length(tile_as_source_) * element_bytes_, length(outer_)));
  }
  return sequence(move(source_, gathered), std::move(tiles), move(permuted, result_));
}

std::pair<Tiling::Order, Tiling::Order> Tiling::batch_and_columns() const {
  const auto first_column = std::upper_bound(outer_.begin(), outer_.end(), tile_as_source_.back());
  return {{outer_.begin(), first_column}, {first_column, outer_.end()}};
}

PassPointer Tiling::through_spread_slabs(SlotSide slot_side, Index edge) const {
  const auto [batch, columns] = batch_and_columns();
  const SpreadSlabs slabs{{length(batch), length(tile_as_result_), length(columns), element_bytes_},
                          slot_side};
  const Order numbered = batch + tile_as_result_;
  const Order placed(source_.begin(), source_.end() - static_cast<Index>(columns.size()));
  const SpreadSlots slots(slabs, strides(numbered, numbered, placed));
  SlotMap map(in_vectors(result_, outer_ + tile_as_result_, slabs.step.rows), slots);
  return sequence(std::make_unique<SpreadPass>(slabs, slots, edge, workers_),
                  move(std::move(map), slabs.step.rows));
}

PassPointer Tiling::through_slabs(Index spare_bytes) const {
  const auto [batch, columns] = batch_and_columns();
  const Step step{length(batch), length(tile_as_result_), length(columns), element_bytes_};
  const Slabs slabs{step, spare_bytes};
  SlotMap map(in_vectors(result_, outer_ + tile_as_result_, step.rows), SlabSlots(slabs));
  VectorLayout layout = model_.vector_layout(slabs.slot_bytes()).value();
  layout.slots_between_gaps = step.cols;
  layout.gap_bytes = step.rows * spare_bytes;
  return sequence(move(source_, batch + tile_as_result_ + columns),
                  std::make_unique<SlabPass>(slabs, workers_),
                  std::make_unique<VectorPass>(std::move(map), layout));
}

Axes Tiling::strides(const Order& parts, const Order& from, const Order& to, Index unit) const {
  const auto stride = [&](const Order& order, int part) {
    Index product = unit;
    for (auto inner = order.rbegin(); *inner != part; ++inner) product *= extents_[*inner];
    return product;
  };
  Axes axes;
  axes.reserve(parts.size());
  for (const int part : parts)
    axes.push_back({extents_[part], stride(from, part), stride(to, part)});
  return axes;
}

/// The strides in vectors, which must divide the inner run that the two orders share.
Axes Tiling::in_vectors(const Order& from, const Order& to, Index vector) const {
  Axes axes = merged(strides(from, from, to));
  for (Axis& axis : axes) {
    if (axis.from == 1 && axis.to == 1) {
      axis.extent /= vector;
    } else {
      axis.from /= vector;
      axis.to /= vector;
    }
  }
  return axes;
}

Index Tiling::length(const Order& parts) const {
  Index product = 1;
  for (const int part : parts) product *= extents_[part];
  return product;
}

PassPointer Tiling::move(const Order& before, const Order& after) const {
  if (before == after) return nullptr;
  const auto differs = std::mismatch(before.rbegin(), before.rend(), after.rbegin()).first;
  const Index vector = length({before.rbegin(), differs});
  return move(SlotMap(in_vectors(after, before, vector)), vector);
}

PassPointer Tiling::move(SlotMap map, Index vector) const {
  if (map.is_identity()) return nullptr;
  return std::make_unique<VectorPass>(std::move(map),
                                      model_.vector_layout(vector * element_bytes_).value());
}

}  // namespace layout::detail::host
