#pragma once
// Every element is a hash of its original index, so a result is checked without a second array.

#include <benchmarks/cases.hpp>

namespace layout::bench {

void fill(const Case& c, std::byte* array);

/// Throws std::runtime_error, which names the method, unless every element is where the case's
/// permutation puts it.
void verify(const std::string& method, const Case& c, const std::byte* array);

}  // namespace layout::bench
