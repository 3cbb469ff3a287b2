#pragma once

#include "npy/scanner.hpp"
#include "npy/type_string.hpp"

// The size of an element, from the `descr` entry of a header. Only header.cpp needs this.
namespace apps::npy {

/// The bytes of a subarray, whose shape comes next. Metadata can stand in the same place.
inline std::int64_t scan_subarray(Scanner& scanner, std::int64_t bytes) {
  if (scanner.peek() == '{') {
    scanner.skip();
  } else if (scanner.peek() == '(' || scanner.peek() == '[') {
    scanner.tuple_or_list([&](int) { bytes = element_product(bytes, scanner.extent()); });
  } else {
    bytes = element_product(bytes, scanner.extent());
  }
  return bytes;
}

inline ElementType scan_type(Scanner& scanner);

/// Adds to `whole` a (type[, shape]) or, after `skipped` = 1 leading item, a (name, type[, shape]).
inline void scan_field(Scanner& scanner, int skipped, ElementType& whole) {
  std::int64_t bytes = -1;
  scanner.tuple_or_list([&](int index) {
    if (index < skipped) {
      scanner.skip();
    } else if (index == skipped) {
      const ElementType field = scan_type(scanner);
      bytes = field.bytes;
      whole.lacks_byte_order |= field.lacks_byte_order;
    } else if (index == skipped + 1) {
      bytes = scan_subarray(scanner, bytes);
    } else {
      scanner.fail("')'");
    }
  });
  if (bytes < 0) scanner.fail("a type");
  whole.bytes = element_sum(whole.bytes, bytes);
}

/// NumPy lists padding as nameless fields, so the size of a structure is the sum of its fields.
inline ElementType scan_type(Scanner& scanner) {
  if (scanner.at_string()) return parse_type_string(scanner.string());
  ElementType type;
  if (scanner.peek() == '(') {
    scan_field(scanner, 0, type);
  } else {
    scanner.sequence('[', ']', [&](int) { scan_field(scanner, 1, type); });
  }
  return type;
}

}  // namespace apps::npy
