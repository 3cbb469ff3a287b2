#pragma once

#include "files/records.hpp"
#include "layout-convert/slice.hpp"
#include "npy/file.hpp"

#include <optional>

// What the user asked for, and what that means for the bytes of the file.
namespace apps::convert {

/// What a file of raw binary does not say about itself.
struct RawLayout {
  npy::Header header;
  Index offset = 0, trailer = 0;  ///< The bytes before and after the array.
};

struct Request {
  std::string input;
  std::optional<std::string> output;  ///< Only --info goes without.
  std::optional<std::vector<int>> axes;
  std::optional<bool> fortran_order;
  std::optional<Index> memory_limit;
  std::optional<int> threads;
  std::optional<RawLayout> raw_input;
  std::optional<std::vector<RecordRange>> records;  ///< Only --info goes without `raw_input`.
  bool raw_output = false;
  bool info = false;
};

/// Empty after --help or --version. Throws on bad flags.
std::optional<Request> parse_request(int argc, const char* const* argv);

/// A row-major array of bytes whose new axis k is its old axis axes[k]. The last axis holds the
/// bytes that move together and stays last; rank 1 therefore means that nothing moves.
struct Movement {
  Extents extents;
  std::vector<int> axes;
};

struct Conversion {
  npy::Header output;
  Movement movement;  ///< With the fewest axes.
};

/// Throws when the axes do not suit the input.
Conversion resolve(const Request& request, const npy::Header& input);

/// Warns where a conversion to or from raw binary gives a file a name that belies its format.
void check_extension(const Request& request);

/// Says so when no element had to move, since the user may have meant something else.
void mention_plain_copy(const Request& request, const npy::Header& input,
                        const Conversion& conversion);

}  // namespace apps::convert
