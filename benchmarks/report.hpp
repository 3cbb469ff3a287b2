#pragma once

#include <benchmarks/measure.hpp>
#include <benchmarks/settings.hpp>

#include <ostream>

namespace layout::bench {

/// Measures the methods on each case and prints their medians. The first method is memcpy.
/// Every measurement also goes to `csv`.
void report_suite(const Suite& suite, const std::vector<Method>& methods, const Settings& settings,
                  std::ostream& csv);

extern const char* const csv_header;

}  // namespace layout::bench
