#pragma once
// What each CPU pass costs, in read-modify-write sweeps over the array. The cost of shuffling
// single elements is left out, since every route pays it once. A pass that does not fit the
// budget, which is settled in integers, has no cost.

#include <layout/transpose/host/passes/tiles/bundle_pass.hpp>
#include <layout/transpose/host/passes/vectors/spread_slots.hpp>
#include <layout/transpose/host/passes/vectors/vector_pass.hpp>
#include <layout/transpose/host/planner/route.hpp>

#include <optional>

namespace layout::detail::host {

struct Resources {
  int workers;
  Index budget;  ///< The most workspace a pass may take.
};

class CostModel {
 public:
  CostModel(Index array_bytes, const Resources& resources);

  std::optional<VectorLayout> vector_layout(Index vector_bytes) const;

  Cost vectors(Index vector_bytes) const;
  Cost tiles(Index tile_bytes, Index run_bytes) const;
  Cost slabs(const Slabs& slabs) const;
  Cost spread_slabs(const SpreadSlabs& slabs) const;
  double squares(Index tile_edge, Index element_bytes, Index pairs) const;
  Cost skinny(const Step& step, Index height) const;
  Cost leftover_rows(const Step& step, Index leftover, int workers) const;
  /// Of the BundlePass alone, less what longer elements save the passes before it.
  Cost bundles(const Bundles& bundles, int workers) const;

  /// A quick lower bound on `tiles` and `skinny`.
  static double least_through_scratch(Index tile_bytes);
  /// The same on a whole route by way of bundles.
  static double least_bundled(Index element_bytes);
  /// A quick estimate of the part of that route's cost that depends on the height of its slabs.
  double by_height(const Bundles& bundles) const;

  /// How much longer `items` equal tasks take than if they split evenly among the workers.
  double imbalance(Index items) const;

 private:
  double launch() const;
  Cost sweep(double trip, int workers, Index workspace) const;
  Cost through_scratch(Index workspace, Index tile_bytes, Index run_bytes, Index tiles) const;
  double in_registers(Index bytes_in_use, double row_cost, Index tiles) const;

  Index bytes_;
  Resources resources_;
  double vector_start_;
};

}  // namespace layout::detail::host
