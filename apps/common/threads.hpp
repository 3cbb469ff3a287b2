#pragma once

#include <optional>
#include <string>
#include <vector>

namespace apps {

inline constexpr const char* threads_help = "Host threads; by default OMP_NUM_THREADS or all cores";

/// The memory that a new thread maps for its stack.
double stack_bytes();

/// The value of --threads. Throws on a bad one.
std::optional<int> parse_threads(const std::optional<std::string>& text);

struct KokkosStart {
  std::vector<std::string> arguments;  ///< For Kokkos::initialize: the --kokkos- ones alone.
  int threads;
};

/// Arranges for Kokkos to start `wanted` threads, or else its `usual` number, but fewer where their
/// stacks would use up `ulimit -v` or `ulimit -d`.
KokkosStart prepare_kokkos(int argc, const char* const* argv, std::optional<int> wanted, int usual);

}  // namespace apps
