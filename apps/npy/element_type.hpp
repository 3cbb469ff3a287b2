#pragma once

#include "npy/scanner.hpp"

// The size of an element, from the `descr` entry of a header. Only header.cpp needs this.
namespace apps::npy {

inline constexpr const char* element_overflow = "the size of its element type overflows 64 bits";

inline std::int64_t element_product(std::int64_t a, std::int64_t b) {
  std::int64_t product = 0;
  if (__builtin_mul_overflow(a, b, &product)) throw FormatError(element_overflow);
  return product;
}

inline bool is_numpy_size(char kind, std::int64_t size) {
  switch (kind) {
    case 'b':
      return size == 1;
    case 'i':
    case 'u':
      return size == 1 || size == 2 || size == 4 || size == 8;
    case 'f':
      return size == 2 || size == 4 || size == 8 || size == 12 || size == 16;
    case 'c':
      return size == 8 || size == 16 || size == 24 || size == 32;
    case 'm':
    case 'M':
      return size == 8;
    case 'S':
    case 'U':
    case 'V':
      return size >= 0;
    default:
      return false;
  }
}

/// A type string such as <f8, |S12 or >M8[ns].
inline ElementType simple_type(const std::string_view spelling) {
  ElementType type;
  std::string_view rest = spelling;
  if (rest.find_first_of("<>|=") == 0) {
    type.byte_swapped = (rest[0] == '<' || rest[0] == '>') && rest[0] != native_order;
    rest.remove_prefix(1);
  }
  if (!rest.empty()) {
    type.kind = rest[0];
    rest.remove_prefix(1);
  }
  if (type.kind == 'O') {
    throw FormatError(
        "it is an object array, which NumPy stores as a pickle; save it with a fixed-size dtype");
  }
  const auto [last, error] = std::from_chars(rest.data(), rest.data() + rest.size(), type.bytes);
  if (error == std::errc::result_out_of_range) throw FormatError(element_overflow);
  rest.remove_prefix(static_cast<std::size_t>(last - rest.data()));
  const bool has_time_unit = (type.kind == 'm' || type.kind == 'M') && rest.size() > 2 &&
                             rest.front() == '[' && rest.back() == ']';
  if (error != std::errc{} || !is_numpy_size(type.kind, type.bytes) ||
      !(rest.empty() || has_time_unit)) {
    throw FormatError("its element type '" + std::string(spelling.substr(0, 40)) +
                      "' is not one that NumPy writes");
  }
  if (type.kind == 'U') type.bytes = element_product(type.bytes, 4);
  return type;
}

/// The bytes of a subarray, whose shape comes next. Metadata can stand in the same place.
inline std::int64_t scan_subarray(Scanner& scanner, std::int64_t bytes) {
  if (scanner.peek() == '{') {
    scanner.skip();
  } else if (scanner.peek() == '(') {
    scanner.sequence('(', ')', [&](int) { bytes = element_product(bytes, scanner.extent()); });
  } else {
    bytes = element_product(bytes, scanner.extent());
  }
  return bytes;
}

inline ElementType scan_type(Scanner& scanner);

/// The bytes of (type[, shape]) or, after `skipped` = 1 leading item, of (name, type[, shape]).
inline std::int64_t scan_tuple(Scanner& scanner, int skipped) {
  std::int64_t bytes = -1;
  scanner.sequence('(', ')', [&](int index) {
    if (index < skipped) {
      scanner.skip();
    } else if (index == skipped) {
      bytes = scan_type(scanner).bytes;
    } else if (index == skipped + 1) {
      bytes = scan_subarray(scanner, bytes);
    } else {
      scanner.fail("')'");
    }
  });
  if (bytes < 0) scanner.fail("a type");
  return bytes;
}

/// NumPy lists padding as nameless fields, so the size of a structure is the sum of its fields.
inline ElementType scan_type(Scanner& scanner) {
  if (scanner.at_string()) return simple_type(scanner.string());
  ElementType type;
  if (scanner.peek() == '(') {
    type.bytes = scan_tuple(scanner, 0);
    return type;
  }
  scanner.sequence('[', ']', [&](int) {
    if (__builtin_add_overflow(type.bytes, scan_tuple(scanner, 1), &type.bytes)) {
      throw FormatError(element_overflow);
    }
  });
  return type;
}

}  // namespace apps::npy
