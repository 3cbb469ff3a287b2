#pragma once
// The arguments that slabs and boxes share. Each check throws Refusal.

#include <cstddef>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// The axis in [0, rank). `name` is the argument's.
int checked_axis(int axis, int rank, const std::string& name);

std::vector<int> rising_axes(std::size_t rank);

/// Each axis once, in [0, rank). An empty list stands for the rising one.
std::vector<int> checked_order(const std::vector<int>& axes, int rank, const std::string& name);

void check_size(const std::vector<std::size_t>& extents, std::size_t element_bytes);

}  // namespace layout::mpi::detail
