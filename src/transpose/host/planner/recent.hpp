#pragma once
// The planners of planner.hpp, behind the memory of recent plans.

#include <layout/transpose/base/recent_plans.hpp>
#include <layout/transpose/host/planner/planner.hpp>

#include <cstddef>
#include <memory>

namespace layout::detail::host {

/// The start of every key of the CPU engine: what all its planners read.
PlanKey engine_key(int threads, std::size_t budget);

std::shared_ptr<const CopyPass> recent_copy(const StridedCopy& copy, int threads,
                                            std::size_t budget, const Conversion& each);

/// The pointer that it points to is null when there is nothing to do.
std::shared_ptr<const PassPointer> recent_in_place(const StridedCopy& change, Index capacity_bytes,
                                                   int threads, std::size_t budget,
                                                   const Conversion& each);

}  // namespace layout::detail::host
