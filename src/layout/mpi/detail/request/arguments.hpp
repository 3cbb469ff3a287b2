#pragma once
// Checks of a caller's arguments. Each throws Refusal, and none communicates. `name` is what the
// caller knows the argument by.

#include <layout/mpi/decomposition.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// The axis in [0, rank).
int checked_axis(int axis, std::size_t rank, const std::string& name);

/// Each axis once, in [0, rank). An empty list stands for the rising one.
std::vector<int> checked_order(const std::vector<int>& axes, std::size_t rank,
                               const std::string& name);

/// Entry k of the result is entry axes[k] of `extents`.
std::vector<std::size_t> reordered(const std::vector<std::size_t>& extents,
                                   const std::vector<int>& axes);

int position_of(int axis, const std::vector<int>& axes);

/// Whether the bytes can be counted in 63 bits, with each extent of 0 taken as 1.
bool countable(const std::vector<std::size_t>& extents, std::size_t element_bytes);

void check_array(const std::vector<std::size_t>& extents, std::size_t element_bytes);

void check_same_array(const Decomposition& from, const Decomposition& to);

/// The box may run past the array's end only along an axis for which `periodic` has a true flag.
void check_box(const Box& box, const std::vector<std::size_t>& extents,
               const std::vector<bool>& periodic, std::size_t rank, const std::string& name,
               std::size_t element_bytes = 1);

/// Checks every member. Without `may_wrap`, boxes must stay inside along periodic axes too.
void check_decomposition(const Decomposition& cut, const std::string& name, int ranks,
                         bool may_wrap, std::size_t element_bytes = 1);

/// One rank's part of the check that every index is in exactly one box. It takes time in proportion
/// to the ranks, and all ranks together miss nothing.
void check_cover(const Decomposition& cut, const std::string& name, int rank);

}  // namespace layout::mpi::detail
