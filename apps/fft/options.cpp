#include "fft/options.hpp"

#include "common/command_line.hpp"

#include <charconv>
#include <stdexcept>

namespace apps::fft {
namespace {

// Sizes in bytes, and sums of two indices, then stay far from overflow.
constexpr Index largest_size = Index{1} << 56;

// A whole number, written out or as 2^24 or 3e7.
Index parse_size(const std::string& text) {
  const auto refuse = [&](const char* reason) {
    return std::runtime_error("--size '" + text + "' " + reason);
  };
  const auto number = [&](std::string_view digits) {
    Index value = 0;
    const auto [last, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error == std::errc::result_out_of_range) throw refuse("is too large");
    if (error != std::errc{} || last != digits.data() + digits.size() || value < 0) {
      throw refuse("is not a positive whole number such as 1000, 2^24 or 3e7");
    }
    return value;
  };
  const std::size_t mark = text.find_first_of("^eE");
  Index size = number(std::string_view(text).substr(0, mark));
  if (size == 0) throw refuse("has no points; the smallest size is 1");
  if (mark != std::string::npos) {
    const Index base = text[mark] == '^' ? size : 10;
    if (text[mark] == '^') size = 1;
    for (Index n = number(std::string_view(text).substr(mark + 1)); n > 0 && base > 1; --n) {
      if (__builtin_mul_overflow(size, base, &size)) throw refuse("is too large");
    }
  }
  if (size > largest_size) throw refuse("is too large");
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
  std::optional<std::string> size;
  bool inverse = false;
  line.option("--size", "N", size, "Points to generate: 1000, 2^24 (the default) or 3e7");
  line.option("--input", "IN.npy", options.input, "A real or complex 1-D array to transform");
  line.option("--output", "OUT.npy", options.output, "Where to save the result, as complex128");
  line.flag("--inverse", inverse, "As numpy.fft.ifft, scaled by 1/N");
  line.flag("--compare", options.compare, "Also run FFTW's own in-place transform");
  line.option("--wisdom", "FILE", options.wisdom, "Keep the slow plan of --compare in this file");
  if (!line.parse(argc, argv, silent)) return std::nullopt;

  if (options.wisdom && !options.compare) throw std::runtime_error("--wisdom needs --compare");
  if (size) options.size = parse_size(*size);
  if (inverse) options.direction = Direction::inverse;
  return options;
}

}  // namespace apps::fft
