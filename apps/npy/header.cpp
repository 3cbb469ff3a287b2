#include "npy/header.hpp"

#include "npy/element_type.hpp"

namespace apps::npy {
namespace {

constexpr std::string_view magic = "\x93NUMPY";
constexpr std::size_t length_position = magic.size() + 2;
constexpr std::size_t data_alignment = 64;

std::size_t text_position(int version) {
  return length_position + (version == 1 ? 2 : 4);
}

void check_magic(std::string_view preamble) {
  if (preamble.empty()) throw FormatError("it is empty, not a NumPy .npy file");
  const std::string_view first = preamble.substr(0, 4);
  if (first == "PK\x03\x04" || first == "PK\x05\x06") {
    throw FormatError("it is a .npz (zip) archive; unzip it and pass one of its .npy files");
  }
  if (first.substr(0, 2) == "\x1f\x8b") {
    throw FormatError("it is compressed with gzip, not a NumPy .npy file; decompress it first");
  }
  if (preamble.substr(0, magic.size()) != magic.substr(0, preamble.size())) {
    throw FormatError(
        "it is not a NumPy .npy file: the magic string \\x93NUMPY is missing; "
        "layout-convert reads raw binary, given --shape and --type, and --input-order F if "
        "Fortran wrote it");
  }
}

// Checks the lengths of sequences, which is where text in any other encoding goes wrong.
bool is_utf8(std::string_view text) {
  int awaited = 0;
  for (const char character : text) {
    const auto code = static_cast<unsigned char>(character);
    const bool continues = (code & 0xc0) == 0x80;
    if (continues != (awaited > 0) || code > 0xf4) return false;
    awaited = continues ? awaited - 1 : int{code >= 0xc0} + int{code >= 0xe0} + int{code >= 0xf0};
  }
  return awaited == 0;
}

void check_rank(std::size_t rank) {
  if (rank > max_rank) {
    throw FormatError("its rank is above the limit of " + std::to_string(max_rank));
  }
}

std::vector<std::int64_t> scan_shape(Scanner& scanner) {
  std::vector<std::int64_t> shape;
  scanner.sequence('(', ')', [&](int) {
    check_rank(shape.size() + 1);
    shape.push_back(scanner.extent());
  });
  return shape;
}

Header scan_dictionary(std::string_view text) {
  Header header;
  Scanner scanner(text);
  std::vector<std::string_view> missing{"descr", "fortran_order", "shape"};
  scanner.sequence('{', '}', [&](int) {
    const std::string_view key = scanner.string();
    const auto entry = std::find(missing.begin(), missing.end(), key);
    if (entry == missing.end()) {
      throw FormatError("its header has an unknown or repeated key '" +
                        std::string(key.substr(0, 40)) + "'");
    }
    missing.erase(entry);
    scanner.expect(':');
    if (key == "descr") {
      const std::string_view descr = scanner.spelling([&] { header.type = scan_type(scanner); });
      header.type.descr = descr;
    } else if (key == "shape") {
      header.shape = scan_shape(scanner);
    } else {
      header.fortran_order = scanner.boolean();
    }
  });
  if (!scanner.at_end()) scanner.fail("the end of the header");
  if (!missing.empty()) throw FormatError("its header lacks '" + std::string(missing[0]) + "'");
  return header;
}

}  // namespace

std::int64_t Header::data_bytes() const {
  // As in NumPy, a zero does not excuse the other extents from fitting.
  std::int64_t product = std::max<std::int64_t>(type.bytes, 1);
  bool empty = type.bytes == 0;
  for (const std::int64_t extent : shape) {
    if (extent == 0) {
      empty = true;
    } else if (__builtin_mul_overflow(product, extent, &product)) {
      throw FormatError("the size of its shape " + format_shape(shape) + " overflows 64 bits");
    }
  }
  return empty ? 0 : product;
}

std::int64_t data_offset(std::string_view preamble, std::int64_t file_bytes) {
  check_magic(preamble);
  if (preamble.size() < preamble_bytes) throw FormatError("it is truncated inside its header");
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(preamble[at]); };
  const int version = byte(magic.size());
  const int minor = byte(magic.size() + 1);
  if (version < 1 || version > 3 || minor != 0) {
    throw FormatError("its format version is " + std::to_string(version) + "." +
                      std::to_string(minor) + "; versions 1.0, 2.0 and 3.0 are supported");
  }
  std::int64_t length = 0;
  for (std::size_t at = text_position(version); at-- > length_position;) {
    length = length * 256 + byte(at);
  }
  if (length > max_header_bytes) {
    throw FormatError("its header claims " + std::to_string(length) +
                      " bytes, above the limit of " + std::to_string(max_header_bytes));
  }
  const std::int64_t offset = static_cast<std::int64_t>(text_position(version)) + length;
  if (offset > file_bytes) throw FormatError("it is truncated inside its header");
  if (length == 0 || offset < preamble_bytes) throw FormatError("its header is empty");
  return offset;
}

Header parse_header(std::string_view start, std::int64_t file_bytes) {
  const std::int64_t offset = data_offset(start, file_bytes);
  const int version = static_cast<unsigned char>(start[magic.size()]);
  const std::string_view text =
      start.substr(0, static_cast<std::size_t>(offset)).substr(text_position(version));
  // Such a file would otherwise parse, with every element shifted.
  if (text.back() == '\r') {
    throw FormatError("its line ends were rewritten by a text-mode transfer; copy it as binary");
  }
  if (version == 3 && !is_utf8(text)) {
    throw FormatError("its header is not UTF-8, which format version 3.0 requires");
  }
  Header header = scan_dictionary(text);
  header.version = version;
  if (header.data_bytes() > file_bytes - offset) {
    throw FormatError("it is truncated: shape " + format_shape(header.shape) + " needs " +
                      std::to_string(header.data_bytes()) + " bytes of data and the file holds " +
                      std::to_string(file_bytes - offset));
  }
  return header;
}

Header make_header(const std::string& type, const std::vector<std::int64_t>& shape) {
  Header header;
  Scanner scanner(type);
  if (scanner.peek() == '[') {
    const std::string_view descr = scanner.spelling([&] { header.type = scan_type(scanner); });
    header.type.descr = descr;
    if (!scanner.at_end()) scanner.fail("the end of the type");
    if (!is_utf8(type)) throw FormatError("its field names are not UTF-8");
    const auto is_ascii = [](unsigned char code) { return code < 0x80; };
    if (!std::all_of(type.begin(), type.end(), is_ascii)) header.version = 3;
  } else {
    header.type = parse_type_string(type);
    // NumPy cannot load an array whose element is a bare subarray.
    if (type.find_first_of("(0123456789") == type.find_first_not_of("<>|=") &&
        type.find(',', type.rfind(')') + 1) == std::string::npos) {
      throw FormatError("its element type '" + type +
                        "' has a shape; put that last in --shape for C order, or first for "
                        "Fortran order");
    }
  }
  check_rank(shape.size());
  header.shape = shape;
  header.data_bytes();
  return header;
}

std::string format_header(const Header& header) {
  std::string text = "{'descr': " + header.type.descr +
                     ", 'fortran_order': " + (header.fortran_order ? "True" : "False") +
                     ", 'shape': " + format_shape(header.shape) + ", }";
  const bool fits_version_1 = text.size() + data_alignment <= 0xffff;
  const int version = header.version == 1 && !fits_version_1 ? 2 : header.version;
  text.append(data_alignment - 1 - (text_position(version) + text.size()) % data_alignment, ' ');
  text += '\n';

  std::string bytes(magic);
  bytes += {static_cast<char>(version), '\0'};
  for (std::size_t length = text.size(); bytes.size() < text_position(version); length /= 256) {
    bytes += static_cast<char>(length % 256);
  }
  return bytes + text;
}

std::string format_shape(const std::vector<std::int64_t>& shape) {
  std::string text;
  for (const std::int64_t extent : shape) {
    if (!text.empty()) text += ", ";
    text += std::to_string(extent);
  }
  return "(" + text + (shape.size() == 1 ? ",)" : ")");
}

std::string describe_type(const Header& header) {
  constexpr std::size_t longest = 200;
  std::string text;
  for (const char character : header.type.descr) {
    const auto code = static_cast<unsigned char>(character);
    const bool inside_character = header.version == 3 && (code & 0xc0) == 0x80;
    if (text.size() >= longest && !inside_character) return text + " ...";
    if (code < 0x20) {
      text += ' ';
    } else if (code < 0x80 || header.version == 3) {
      text += character;
    } else {
      text += {static_cast<char>(0xc0 | code >> 6), static_cast<char>(0x80 | (code & 0x3f))};
    }
  }
  return text;
}

}  // namespace apps::npy
