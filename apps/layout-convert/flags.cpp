#include "layout-convert/request.hpp"

#include "common/command_line.hpp"
#include "common/numbers.hpp"
#include "common/text.hpp"
#include "common/threads.hpp"
#include "files/output_file.hpp"
#include "layout-convert/fortran_types.hpp"
#include "layout-convert/route.hpp"

#include <charconv>

namespace apps::convert {
namespace {

using Words = std::vector<std::string>;

constexpr const char* examples =
    "  layout-convert a.npy transposed.npy --axes 1,0\n"
    "  layout-convert nchw.npy nhwc.npy --axes 0 2 3 1\n"
    "  layout-convert a.npy a.npy --order F\n"
    "  layout-convert huge.npy out.npy --axes 2,0,1 --memory-limit 256M\n"
    "  layout-convert huge.npy --axes 2,0,1 --info\n"
    "  layout-convert dump.bin a.npy --shape 64,64,32 --type float32 --input-order F --order C\n"
    "  layout-convert fort.10 a.npy --records 2-33 --shape 64,64,32 --type 'real*8'\n"
    "  layout-convert a.npy dump.bin --order F --raw-output\n";

/// The command line as it was typed.
struct Flags {
  std::optional<std::string> input, output, axes, order, limit, threads;
  std::optional<std::string> shape, type, input_order, offset, trailer, records;
  bool raw_output = false, info = false;

  bool has_files() const { return input && (output || info); }
};

std::optional<Flags> read_flags(const Words& words) {
  CommandLine line("layout-convert",
                   "Permutes the axes or changes the storage order of a NumPy .npy file or of raw\n"
                   "binary, in one array's worth of memory or less.",
                   examples);
  Flags flags;
  line.option("IN", "IN.npy", flags.input, "The file to read");
  line.option("OUT", "OUT.npy", flags.output, "The file to write; may be IN");
  line.option("--axes", "2,0,1", flags.axes, "New axis k is old axis axes[k], as numpy.transpose");
  line.option("--order", "C|F", flags.order, "Storage order of OUT; by default that of IN");
  line.option("--memory-limit", "16M", flags.limit, "Work out of core to stay within this memory");
  line.option("--threads", "N", flags.threads, threads_help);
  line.flag("--info", flags.info, "Print shape, type and plan without converting");
  line.option("--shape", "64,64,32", flags.shape, "IN is raw binary of this shape");
  line.option("--type,--dtype", "float32", flags.type, "Type of raw IN, as in NumPy or Fortran");
  line.option("--input-order", "C|F", flags.input_order, "Storage order of raw IN; by default C");
  line.option("--offset", "BYTES", flags.offset, "Bytes before the array in raw IN");
  line.option("--trailer", "BYTES", flags.trailer, "Bytes after the array in raw IN");
  line.option("--records", "all|2,4|2-9|2-:2", flags.records, "Raw IN is these Fortran records");
  line.flag("--raw-output", flags.raw_output, "Write OUT as raw binary, with no header");
  return line.parse(words) ? std::optional(flags) : std::nullopt;
}

// Makes one word of each list that the shell has split: --axes 2 0 1, or --shape 64, 32.
Words with_lists_joined(const Words& words) {
  const auto is_number = [](const std::string& word) {
    return word.find_first_not_of("-0123456789,[]()") == std::string::npos &&
           word.find_first_of("0123456789") != std::string::npos;
  };
  Words joined;
  for (auto word = words.begin(); word != words.end();) {
    const std::string& flag = joined.emplace_back(*word++);
    const std::string name = flag.substr(0, flag.find('='));
    if (name != "--axes" && name != "--shape") continue;
    if (flag == name && word != words.end()) joined.push_back(*word++);
    std::string& list = joined.back();
    if (split_list(list).size() != 1) continue;
    for (; word != words.end() && is_number(*word); ++word) list.append(" ").append(*word);
  }
  return joined;
}

std::vector<int> parse_axes(const std::string& text) {
  std::vector<int> axes;
  for (const std::string& item : split_list(text)) {
    const auto [last, error] =
        std::from_chars(item.data(), item.data() + item.size(), axes.emplace_back());
    if (error != std::errc{} || last != item.data() + item.size()) {
      throw std::runtime_error("--axes '" + text + "' is not a list of axes such as 2,0,1");
    }
  }
  return axes;
}

bool parse_order(const std::string& flag, const std::string& text) {
  if (text == "F" || text == "f") return true;
  if (text == "C" || text == "c") return false;
  throw std::runtime_error(flag + " '" + text + "' is neither C nor F");
}

Index parse_limit(const std::string& text) {
  const std::optional<Index> bytes = parse_bytes(text);
  if (!bytes) {
    throw std::runtime_error("--memory-limit '" + text + "' is not a size such as 512K, 16M or 2G");
  }
  if (*bytes < smallest_memory) {
    throw std::runtime_error("--memory-limit '" + text + "' is below the smallest limit, " +
                             std::to_string(smallest_memory / 1024) + "K");
  }
  return *bytes;
}

Extents parse_shape(std::string text) {
  std::replace(text.begin(), text.end(), 'x', ',');
  Extents shape;
  for (const std::string& item : split_list(text)) {
    shape.push_back(parse_count("--shape", item, "those of 64,64,32"));
  }
  return shape;
}

// 3, 2-9 or 2-, where a range may end in a step, as 2-20:2 does.
std::optional<RecordRange> parse_range(std::string_view rest) {
  const auto number = [&]() -> std::optional<Index> {
    const std::string digits(take_digits(rest));
    return digits.empty() ? std::nullopt : std::optional(parse_count("--records", digits, "3"));
  };
  RecordRange range;
  range.last = range.first = number().value_or(0);
  if (take(rest, "-")) {
    range.last = number();
    if (take(rest, ":")) range.step = number().value_or(0);
  }
  const bool is_valid = rest.empty() && range.first >= 1 && range.step >= 1 &&
                        range.last.value_or(range.first) >= range.first;
  return is_valid ? std::optional(range) : std::nullopt;
}

std::vector<RecordRange> parse_records(const std::string& text) {
  if (lower_case(text) == "all") return {RecordRange{}};
  const Words items = split_list(text);
  std::vector<RecordRange> ranges;
  for (const std::string& item : items) {
    if (const std::optional<RecordRange> range = parse_range(item)) ranges.push_back(*range);
  }
  if (ranges.empty() || ranges.size() != items.size()) {
    throw std::runtime_error(
        "--records '" + text + "' is not all, or a list of records from 1 " +
        "on, such as 2,4,6 or 2-9 or 2- (to the end) or 2-20:2 (every second)");
  }
  return ranges;
}

RawLayout parse_raw_layout(const Flags& flags) {
  if (!flags.shape || !flags.type) {
    throw std::runtime_error("raw input needs both --shape and --type; a .npy file takes neither");
  }
  // Taking it for the input's order would scramble the array without a sign.
  if (flags.order && !flags.input_order && !flags.records) {
    throw std::runtime_error("--order is that of OUT; give that of raw IN too, as --input-order");
  }
  RawLayout layout;
  const std::string type = from_fortran_type(*flags.type).value_or(*flags.type);
  try {
    layout.header = npy::make_header(type, parse_shape(*flags.shape));
  } catch (const npy::FormatError& error) {
    throw std::runtime_error("--shape and --type describe no array: " + std::string(error.what()));
  }
  layout.header.fortran_order = flags.input_order ? parse_order("--input-order", *flags.input_order)
                                                  : flags.records.has_value();
  layout.offset = parse_count("--offset", flags.offset.value_or("0"), "4 or 1K");
  layout.trailer = parse_count("--trailer", flags.trailer.value_or("0"), "4 or 1K");
  return layout;
}

// Files are missing from `joined`. The numbers after the one axis of a 1-D array may be their
// names: --axes 0 1 2.
Flags with_numbers_as_files(const Flags& joined, const Words& words) {
  const Words axes = split_list(joined.axes.value_or(""));
  const std::size_t missing = (joined.input ? 0U : 1U) + (joined.info ? 0U : 1U);
  if (axes.size() == 1 + missing && (axes[0] == "0" || axes[0] == "-1")) {
    Flags apart = *read_flags(words);
    if (apart.has_files()) return apart;
  }
  throw std::runtime_error(joined.input ? "OUT.npy is required, unless --info is given (see --help)"
                                        : "IN.npy and OUT.npy are required (see --help)");
}

}  // namespace

std::optional<Request> parse_request(int argc, const char* const* argv) {
  const Words words(argv + 1, argv + argc);
  const std::optional<Flags> given = read_flags(with_lists_joined(words));
  if (!given) return std::nullopt;
  const Flags flags = given->has_files() ? *given : with_numbers_as_files(*given, words);

  Request request;
  request.input = *flags.input;
  request.output = flags.output;
  request.raw_output = flags.raw_output;
  request.info = flags.info;
  if (!flags.info) check_array_name(*flags.output, flags.raw_output ? ".bin" : ".npy");
  if (flags.axes) request.axes = parse_axes(*flags.axes);
  if (flags.order) request.fortran_order = parse_order("--order", *flags.order);
  if (flags.limit) request.memory_limit = parse_limit(*flags.limit);
  request.threads = parse_threads(flags.threads);
  if (flags.records) request.records = parse_records(*flags.records);
  if (flags.shape || flags.type || flags.input_order || flags.offset || flags.trailer ||
      (flags.records && !flags.info)) {
    request.raw_input = parse_raw_layout(flags);
  }
  return request;
}

}  // namespace apps::convert
