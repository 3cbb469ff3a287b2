#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace layout::bench {

/// The command line of layout-bench or layout-bench-small, which their `--help` explains.
struct Settings {
  std::vector<std::string> suites;
  std::vector<std::string> methods;
  std::string cases;
  std::string peer;
  std::string csv;
  std::size_t element_bytes = 4;
  int count = 8;
  int repeats = 3;
  std::uint64_t seed = 1;
  double scale = 1;
  bool about = false;
  bool nudge = false;
  bool avx2 = false;
  bool plain = false;
  bool once = false;
  bool verbose = false;
  bool help = false;
};

/// Accepts the flags that `usage` lists. Throws std::invalid_argument for any other, and for a
/// value that makes no sense.
Settings parse_settings(int argc, char** argv, const std::string& usage,
                        const Settings& defaults = {});

bool lists(const std::vector<std::string>& names, const std::string& name);

}  // namespace layout::bench
