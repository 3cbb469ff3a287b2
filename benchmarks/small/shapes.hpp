#pragma once
// Seeded shapes of 16 KB to 3 MB. Each kind comes in `count` sizes for elements of each of 4, 8 and
// 16 bytes, and the sizes are spread evenly in the logarithm.

#include <benchmarks/cases.hpp>

namespace layout::bench {

/// Three suites: rows of whole cache lines on both sides, odd extents, and squares of both sorts.
std::vector<Suite> small_matrices(int count, std::uint64_t seed);

/// One suite for each of the ranks 3 to 5, with the axes reversed. Every other case is a cube of
/// cells with a few variables in each, such as 36 x 36 x 36 x 5.
std::vector<Suite> small_blocks(int count, std::uint64_t seed);

}  // namespace layout::bench
