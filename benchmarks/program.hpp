#pragma once
// What the main() of layout-bench and of layout-bench-small share.

#include <benchmarks/results.hpp>
#include <benchmarks/settings.hpp>

#include <functional>

namespace layout::bench {

/// Whether this process is the second run of the program, on one thread.
bool is_rerun();

/// Prints a line "name: value" for each thing that the figures depend on. Kokkos must be running.
void print_about();

/// Starts Kokkos with the kernels that `settings` ask for, and calls `body`. If that returns true,
/// and Kokkos had more than one thread, the program `argv` then starts again on one.
void on_all_threads_then_one(char** argv, const Settings& settings,
                             const std::function<bool(Results&)>& body);

}  // namespace layout::bench
