#pragma once
// Every element is a hash of its original index, so a result is checked without a second array.

#include <benchmarks/cases.hpp>

namespace layout::bench {

void fill(const Case& c, std::byte* array);

/// Whether every element is where the case's permutation puts it.
bool is_permuted(const Case& c, const std::byte* array);

}  // namespace layout::bench
