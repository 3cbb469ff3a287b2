#pragma once

#include <layout/transpose/base/cost.hpp>
#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <utility>

namespace layout::detail::host {

/// Routes of two or three passes hardly ever cost less than these, so a cheaper one ends a search.
inline constexpr double two_passes = tuning::tile_cost + 1;
inline constexpr double three_passes = two_passes + tuning::tile_cost;

/// A way to carry out a permutation.
struct Route {
  PassPointer pass;
  Cost cost;  ///< None without a pass.

  /// Becomes `other` when that is cheaper.
  void consider(Route other) {
    if (other.pass && other.cost < cost) *this = std::move(other);
  }
};

inline Route backward(Route route) {
  if (route.pass) route.pass->reverse();
  return route;
}

inline Route then(Route first, Route second) {
  if (!first.pass || !second.pass) return {};
  return {sequence(std::move(first.pass), std::move(second.pass)), first.cost + second.cost};
}

}  // namespace layout::detail::host
