#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace apps::npy {

/// Bytes that are not a .npy array with elements of fixed size.
class FormatError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr std::int64_t max_header_bytes = std::int64_t{4} << 20;
inline constexpr int max_nesting = 64;       ///< Brackets within brackets.
inline constexpr std::size_t max_rank = 64;  ///< NumPy's own limit.

/// The first bytes of a file, which hold the magic string, the version and the header's length.
inline constexpr std::int64_t preamble_bytes = 12;

struct ElementType {
  /// The Python literal as the file spells it, so that names, titles and padding survive a copy.
  std::string descr;
  std::int64_t bytes = 0;
  char kind = 'V';  ///< NumPy's dtype.kind; 'V' for a structured type.
  bool byte_swapped = false;
  /// Some number in it has several bytes and was spelt without `<`, `>` or `=`.
  bool lacks_byte_order = false;
};

struct Header {
  int version = 1;  ///< 1 and 2 spell `descr` in Latin-1, 3 in UTF-8.
  ElementType type;
  bool fortran_order = false;
  std::vector<std::int64_t> shape;

  /// Throws FormatError when the product of the shape overflows.
  std::int64_t data_bytes() const;
};

/// Where the data starts, given the first `preamble_bytes` of a file, or all of a shorter one.
std::int64_t data_offset(std::string_view preamble, std::int64_t file_bytes);

/// Parses a file's bytes up to its data offset, and checks that the file holds all of the data.
Header parse_header(std::string_view start, std::int64_t file_bytes);

/// The header of an array in C order whose type is a string that numpy.dtype takes, or a list of
/// fields as Python prints it. Throws FormatError as parse_header does.
Header make_header(const std::string& type, const std::vector<std::int64_t>& shape);

/// Everything that precedes the data. Version 1 becomes 2 when the header is too long for it.
std::string format_header(const Header& header);

/// A shape as Python prints it: (), (5,) or (2, 3).
std::string format_shape(const std::vector<std::int64_t>& shape);

/// The element type in UTF-8, shortened to fit a line.
std::string describe_type(const Header& header);

/// The byte-order character of this machine, '<' or '>'.
inline constexpr char native_order = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>';

}  // namespace apps::npy
