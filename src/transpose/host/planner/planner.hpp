#pragma once

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/host/passes/copies/copy_pass.hpp>
#include <layout/transpose/host/passes/pass.hpp>

#include <cstddef>
#include <functional>

namespace layout::detail::host {

/// The least workspace with which the CPU engine runs any permutation.
inline constexpr std::size_t least_workspace = 128;

/// The extra memory that a call on the CPU may take when the user sets no limit. Throws Refusal.
std::size_t default_workspace(Index array_bytes, int threads);

/// The cheapest passes of the CPU engine for a simplified permutation that moves something, in at
/// most `budget` bytes of workspace. Null when the budget is below `least_workspace`.
PassPointer plan(const Permutation& permutation, int threads, std::size_t budget);

/// Stands in for `plan`, where another engine is to permute.
using DensePlanner = std::function<PassPointer(const Permutation&)>;

/// The passes that take elements from one set of strides to another in the same memory, as
/// route_around_gaps describes, and convert each once. Null when there is nothing to do. The
/// strides of a source without gaps may be negative, and the passes then take its lowest address.
/// Throws Refusal.
PassPointer plan_in_place(StridedCopy change, Index capacity_bytes, int threads, std::size_t budget,
                          Conversion each = {}, const DensePlanner& plan_dense = {});

/// A copy of any rank and strides, within any budget. Its gaps are never touched. No two indices
/// may share bytes of the destination.
CopyPass plan_copy(const StridedCopy& copy, int threads, std::size_t budget, Conversion each = {});

}  // namespace layout::detail::host
