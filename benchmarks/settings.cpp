#include <benchmarks/settings.hpp>

#include <charconv>
#include <map>
#include <sstream>
#include <stdexcept>

namespace layout::bench {

const char* const usage = R"(Usage: layout-bench [FLAGS]

Times one-shot transposes on all cores, then on one, and verifies every result.

  --suites A,B       Default: general,squares,skinny,bytes1,bytes2,bytes4,bytes16,tensors,
                     batches,small,planning,scaling. Also: map, 800mb, 8gb; and LayoutRight to
                     LayoutLeft on rank3, rank4, rank5, rank6, cells, volumes; and pixels.
  --methods A,B      Of layout (in place), copy (layout's), sweep, tiled, c2r, r2c, cycles,
                     deep_copy, fftw, openblas, mkl, omatcopy (MKL's); or all. memcpy and --peer
                     always run. Default: all in the general suite, and layout, deep_copy and fftw
                     elsewhere.
  --cases FILE       Runs the cases in FILE; see benchmarks/example-cases.txt.
  --element-bytes N  The element size for --cases. Default: 4.
  --nudge            Makes each extent of --cases one larger or smaller.
  --count N          Cases in each suite. Default: 8.
  --repeats N        Calls for each median. Default: 3.
  --seed N           Chooses the shapes. Default: 1.
  --avx2             Forbids AVX-512 to layout.
  --plain            Gives layout the kernels of a build without Highway.
  --peer LIBRARY     Adds an out-of-place method; see benchmarks/peers.hpp.
  --csv FILE         Writes every measurement, for benchmarks/plot.py.
  --once             Skips the run on one thread.
  --verbose          Prints every case.
)";

namespace {

std::vector<std::string> split(const std::string& list) {
  std::istringstream stream(list);
  std::vector<std::string> words;
  for (std::string word; std::getline(stream, word, ',');) words.push_back(word);
  return words;
}

int positive(const std::string& flag, const std::string& text) {
  int value = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, value).ptr != end || value < 1) {
    throw std::invalid_argument(flag + " needs a positive whole number, not '" + text + "'");
  }
  return value;
}

}  // namespace

Settings parse_settings(int argc, char** argv) {
  Settings s;
  const std::map<std::string, bool*> switches{{"--nudge", &s.nudge}, {"--avx2", &s.avx2},
                                              {"--plain", &s.plain}, {"--once", &s.once},
                                              {"--help", &s.help},   {"--verbose", &s.verbose}};
  for (int at = 1; at < argc; ++at) {
    const std::string flag = argv[at];
    const auto value = [&]() -> std::string {
      if (++at == argc) throw std::invalid_argument(flag + " needs a value");
      return argv[at];
    };
    if (switches.count(flag) > 0) {
      *switches.at(flag) = true;
    } else if (flag == "--suites") {
      s.suites = split(value());
    } else if (flag == "--methods") {
      s.methods = split(value());
    } else if (flag == "--cases") {
      s.cases = value();
    } else if (flag == "--peer") {
      s.peer = value();
    } else if (flag == "--csv") {
      s.csv = value();
    } else if (flag == "--element-bytes") {
      s.element_bytes = positive(flag, value());
    } else if (flag == "--count") {
      s.count = positive(flag, value());
    } else if (flag == "--repeats") {
      s.repeats = positive(flag, value());
    } else if (flag == "--seed") {
      s.seed = positive(flag, value());
    } else {
      throw std::invalid_argument("there is no flag '" + flag + "'; see --help");
    }
  }
  if (s.suites.empty() && s.cases.empty()) {
    s.suites = split(
        "general,squares,skinny,bytes1,bytes2,bytes4,bytes16,tensors,batches,small,planning,"
        "scaling");
  }
  return s;
}

}  // namespace layout::bench
