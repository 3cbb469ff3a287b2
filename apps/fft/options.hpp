#pragma once

#include "fft/twiddles.hpp"

#include <optional>
#include <string>

namespace apps::fft {

inline constexpr Index default_size = Index{1} << 24;

struct Options {
  std::optional<Index> size;
  std::optional<std::string> input, output, wisdom;
  Direction direction = Direction::forward;
  bool compare = false;
};

/// Empty after --help or --version, which are printed unless `silent`. Throws on bad flags.
std::optional<Options> parse_options(const std::string& program, int argc, const char* const* argv,
                                     bool silent = false);

}  // namespace apps::fft
