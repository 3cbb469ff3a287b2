#include "fft/options.hpp"

#include "common/command_line.hpp"
#include "common/numbers.hpp"
#include "common/threads.hpp"
#include "files/output_file.hpp"

#include <stdexcept>

namespace apps::fft {
namespace {

// Sizes in bytes, and sums of two indices, then stay far from overflow.
constexpr Index largest_size = Index{1} << 56;

Index parse_size(const std::string& text) {
  const Index size = parse_count("--size", text, "1000, 2^24, 2.5e6 or 1M");
  if (size == 0) {
    throw std::runtime_error("--size '" + text + "' has no points; the smallest size is 1");
  }
  if (size > largest_size) throw std::runtime_error("--size '" + text + "' is too large");
  return size;
}

std::string examples(const std::string& program) {
  std::string text;
  for (const char* flags : {"--size 2^26", "--size 3e7 --compare --wisdom fftw.wisdom",
                            "--input signal.npy --output spectrum.npy",
                            "--input spectrum.npy --output signal.npy --inverse"}) {
    text.append("  ").append(program).append(" ").append(flags).append("\n");
  }
  return text;
}

}  // namespace

std::optional<Options> parse_options(const std::string& program, int argc, const char* const* argv,
                                     bool silent) {
  CommandLine line(program,
                   "A 1-D complex FFT in one array, by the six-step method, with NumPy's sign and "
                   "scaling.\nWithout --input it generates known tones and finds them.",
                   examples(program));
  Options options;
  std::optional<std::string> size, seconds, threads;
  bool inverse = false;
  line.option("--size", "N", size,
              "Points to generate: 1000, 2^24 (the default), 2.5e6 or 1M = 2^20");
  line.option("--input", "IN.npy", options.input, "Real or complex numbers along one axis");
  line.option("--output", "OUT.npy", options.output, "Where to save the result, as complex128");
  line.flag("--inverse", inverse, "As numpy.fft.ifft, scaled by 1/N");
  line.flag("--compare", options.compare, "Also run FFTW's own in-place transform");
  line.option("--wisdom", "FILE", options.wisdom, "Keep the slow plan of --compare in this file");
  line.option("--plan-seconds", "45|inf", seconds, "Bound on the time to plan for --compare");
  line.option("--threads", "N", threads, threads_help);
  if (!line.parse({argv + 1, argv + argc}, silent)) return std::nullopt;

  if (options.wisdom && !options.compare) throw std::runtime_error("--wisdom needs --compare");
  if (seconds && !options.compare) throw std::runtime_error("--plan-seconds needs --compare");
  if (options.output) check_array_name(*options.output, ".npy");
  if (options.wisdom == "-") check_output_name(*options.wisdom);
  if (seconds) options.planning_seconds = parse_seconds("--plan-seconds", *seconds);
  options.threads = parse_threads(threads);
  if (size) options.size = parse_size(*size);
  if (inverse) options.direction = Direction::inverse;
  return options;
}

}  // namespace apps::fft
