#pragma once

#include <benchmarks/measure.hpp>
#include <benchmarks/results.hpp>
#include <benchmarks/settings.hpp>

namespace layout::bench {

/// Measures the methods on each case and prints their medians. The first method is memcpy.
/// Every measurement also goes to `results`.
void report_suite(const Suite& suite, const std::vector<Method>& methods, const Settings& settings,
                  Results& results);

}  // namespace layout::bench
