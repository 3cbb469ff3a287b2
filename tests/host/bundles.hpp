#pragma once

#include <host/harness.hpp>
#include <layout/transpose/host/passes/tiles/bundle_pass.hpp>
#include <layout/transpose/host/planner/tiling.hpp>

namespace layout::test {

/// Checks a BundlePass around its usual core, with the workers in both orders.
inline testing::AssertionResult transposes_by_way_of(const host::Bundles& bundles, int workers) {
  const auto [step, spare_bytes] = bundles.slabs();
  const Permutation core{{step.batch * step.rows, step.cols}, {1, 0}, step.inner_bytes};
  host::BundlePass pass(
      bundles, host::Tiling(core, {step.rows, 1}, {workers, 1 << 20}).through_slabs(spare_bytes),
      workers);
  const detail::Step& matrix = bundles.matrix;
  const Permutation p{{matrix.rows, matrix.cols}, {1, 0}, matrix.inner_bytes};
  testing::AssertionResult rising = carries_out(pass, p, Order::rising, matrix.cols);
  return (rising ? carries_out(pass, p, Order::falling, matrix.rows) : rising)
         << workers << " workers";
}

}  // namespace layout::test
