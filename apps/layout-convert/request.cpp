#include "layout-convert/request.hpp"

#include "common/command_line.hpp"
#include "layout-convert/schedule.hpp"

#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace apps::convert {
namespace {

constexpr const char* examples =
    "  layout-convert a.npy transposed.npy --axes 1,0\n"
    "  layout-convert nchw.npy nhwc.npy --axes 0,2,3,1\n"
    "  layout-convert a.npy a.npy --order F\n"
    "  layout-convert huge.npy out.npy --axes 2,0,1 --memory-limit 256M\n"
    "  layout-convert huge.npy --axes 2,0,1 --info\n";

std::string_view trimmed(std::string_view text, const char* unwanted) {
  text.remove_prefix(std::min(text.find_first_not_of(unwanted), text.size()));
  return text.substr(0, text.find_last_not_of(unwanted) + 1);
}

// Also as pasted from Python: "(2, 0, 1)" or "[0,]".
std::vector<int> parse_axes(const std::string& text) {
  std::vector<int> axes;
  for (std::string_view rest = trimmed(text, " ()[]"); !rest.empty();) {
    const std::size_t comma = std::min(rest.find(','), rest.size());
    const std::string_view item = trimmed(rest.substr(0, comma), " ");
    const auto [last, error] =
        std::from_chars(item.data(), item.data() + item.size(), axes.emplace_back());
    if (error != std::errc{} || last != item.data() + item.size()) {
      throw std::runtime_error("--axes '" + text + "' is not a list of axes such as 2,0,1");
    }
    rest.remove_prefix(std::min(comma + 1, rest.size()));
  }
  return axes;
}

bool parse_order(const std::string& text) {
  if (text == "F" || text == "f") return true;
  if (text == "C" || text == "c") return false;
  throw std::runtime_error("--order '" + text + "' is neither C nor F");
}

Index parse_limit(const std::string& text) {
  char* suffix = nullptr;
  double bytes = std::strtod(text.c_str(), &suffix);
  std::string unit(trimmed(suffix, " "));
  for (char& letter : unit) {
    letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  }
  if (const std::size_t power = std::string_view("KMGT").find(unit.c_str()[0]);
      power != std::string_view::npos) {
    bytes = std::ldexp(bytes, 10 * static_cast<int>(power + 1));
    unit.erase(0, unit.substr(1) == "IB" ? 2 : 1);
  }
  if (suffix == text.c_str() || !std::isfinite(bytes) || !(unit.empty() || unit == "B")) {
    throw std::runtime_error("--memory-limit '" + text + "' is not a size such as 512K, 16M or 2G");
  }
  if (bytes < smallest_memory) {
    throw std::runtime_error("--memory-limit '" + text + "' is below the smallest limit, " +
                             std::to_string(smallest_memory / 1024) + "K");
  }
  return static_cast<Index>(std::min(bytes, 0x1p62));
}

std::vector<int> checked_axes(const Request& request, const npy::Header& input) {
  const int rank = static_cast<int>(input.shape.size());
  std::vector<int> axes(input.shape.size());
  std::iota(axes.begin(), axes.end(), 0);
  if (!request.axes) return axes;

  const auto refuse = [&](const std::string& reason) {
    return std::runtime_error("--axes " + reason + "; " + request.input + " has shape " +
                              npy::format_shape(input.shape) + ", of rank " + std::to_string(rank));
  };
  if (request.axes->size() != axes.size()) {
    throw refuse("must name each axis once but has " + std::to_string(request.axes->size()));
  }
  axes.clear();
  for (const int given : *request.axes) {
    if (given < -rank || given >= rank) throw refuse(std::to_string(given) + " is out of range");
    const int axis = given < 0 ? given + rank : given;
    if (std::count(axes.begin(), axes.end(), axis) != 0) {
      throw refuse("repeats axis " + std::to_string(axis));
    }
    axes.push_back(axis);
  }
  return axes;
}

// Drops axes of extent 1, and merges each axis that still follows its old neighbour into it.
Movement with_fewest_axes(Movement movement) {
  Extents& extents = movement.extents;
  std::vector<int>& axes = movement.axes;
  const auto remove = [&](int axis) {
    extents.erase(extents.begin() + axis);
    axes.erase(std::find(axes.begin(), axes.end(), axis));
    for (int& other : axes) other -= other > axis ? 1 : 0;
  };
  for (std::size_t axis = extents.size() - 1; axis-- > 0;) {
    if (extents[axis] == 1) remove(static_cast<int>(axis));
  }
  for (std::size_t k = axes.size() - 1; k > 0; --k) {
    if (axes[k] != axes[k - 1] + 1) continue;
    const auto inner = static_cast<std::size_t>(axes[k]);
    extents[inner - 1] *= extents[inner];
    remove(axes[k]);
  }
  return movement;
}

}  // namespace

std::optional<Request> parse_request(int argc, const char* const* argv) {
  CommandLine line("layout-convert",
                   "Permutes the axes or changes the storage order of a NumPy .npy file,\n"
                   "in one array's worth of memory or less.",
                   examples);
  Request request;
  std::optional<std::string> input, axes, order, limit;
  line.option("IN", "IN.npy", input, "The file to read");
  line.option("OUT", "OUT.npy", request.output, "The file to write; may be IN");
  line.option("--axes", "2,0,1", axes, "New axis k is old axis axes[k], as in numpy.transpose");
  line.option("--order", "C|F", order, "Storage order of OUT; by default that of IN");
  line.option("--memory-limit", "16M", limit, "Work out of core to stay within this much memory");
  line.flag("--info", request.info, "Print shape, type and plan without converting");
  if (!line.parse(argc, argv)) return std::nullopt;

  if (!input) throw std::runtime_error("IN.npy and OUT.npy are required (see --help)");
  if (!request.output && !request.info) {
    throw std::runtime_error("OUT.npy is required, unless --info is given (see --help)");
  }
  request.input = *input;
  if (axes) request.axes = parse_axes(*axes);
  if (order) request.fortran_order = parse_order(*order);
  if (limit) request.memory_limit = parse_limit(*limit);
  return request;
}

Conversion resolve(const Request& request, const npy::Header& input) {
  std::vector<int> axes = checked_axes(request, input);
  npy::Header output = input;
  output.shape = permuted(input.shape, axes);
  output.fortran_order = request.fortran_order.value_or(input.fortran_order);
  if (input.data_bytes() == 0) return {output, {{0}, {0}}};

  // An array in Fortran order is stored as the C-order array with its axes reversed.
  const int rank = static_cast<int>(axes.size());
  Extents extents = input.shape;
  if (input.fortran_order) {
    std::reverse(extents.begin(), extents.end());
    for (int& axis : axes) axis = rank - 1 - axis;
  }
  if (output.fortran_order) std::reverse(axes.begin(), axes.end());
  extents.push_back(input.type.bytes);
  axes.push_back(rank);
  return {output, with_fewest_axes({extents, axes})};
}

}  // namespace apps::convert
