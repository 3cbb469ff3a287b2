#pragma once
// The constants of the searches that both engines share.

#include <layout/transpose/base/step.hpp>

namespace layout::detail::geometry_tuning {

/// What a dense permutation costs, in shifts over as many bytes. Most take two passes.
inline constexpr double dense_cost = 2;
/// An axis with this many indices for each worker splits evenly enough among them.
inline constexpr Index indices_per_worker = 8;
/// The search for an overlap gives up after so many steps.
inline constexpr Index overlap_steps = 50'000'000;

}  // namespace layout::detail::geometry_tuning
