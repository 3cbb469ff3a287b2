#pragma once
// Reports on the planner and the CPU engine from the inside, for what one machine cannot time.

#include <benchmarks/settings.hpp>

namespace layout::bench {

/// The time to plan seeded rank-8 permutations.
void report_planning(const Settings& settings);

/// Plans for 64 threads, runs the 64 workers one after another, and times each of them.
void report_scaling(const Settings& settings);

}  // namespace layout::bench
