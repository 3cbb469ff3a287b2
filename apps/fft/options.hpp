#pragma once

#include "fft/twiddles.hpp"

#include <optional>
#include <string>

namespace apps::fft {

inline constexpr Index default_size = Index{1} << 24;
inline constexpr double default_planning_seconds = 45;

/// In seconds. Empty for no bound.
using TimeBound = std::optional<double>;

struct Options {
  std::optional<Index> size;
  std::optional<std::string> input, output, wisdom;
  Direction direction = Direction::forward;
  bool compare = false;
  TimeBound planning_seconds = default_planning_seconds;  ///< For --compare.
  std::optional<int> threads;
};

/// Empty after --help or --version, which are printed unless `silent`. Throws on bad flags.
std::optional<Options> parse_options(const std::string& program, int argc, const char* const* argv,
                                     bool silent = false);

}  // namespace apps::fft
