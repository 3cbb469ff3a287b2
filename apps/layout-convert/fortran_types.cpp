#include "layout-convert/fortran_types.hpp"

#include "common/text.hpp"

#include <algorithm>
#include <cfloat>
#include <stdexcept>

namespace apps::convert {
namespace {

/// A number, or a constant of iso_fortran_env or iso_c_binding. 0 if it is neither.
int kind_number(std::string_view text) {
  constexpr std::pair<std::string_view, int> constants[] = {
      {"int8", 1},     {"int16", 2},     {"int32", 4},           {"int64", 8},
      {"real32", 4},   {"real64", 8},    {"real128", 16},        {"c_bool", 1},
      {"c_int8_t", 1}, {"c_int16_t", 2}, {"c_int32_t", 4},       {"c_int64_t", 8},
      {"c_int", 4},    {"c_float", 4},   {"c_float_complex", 4}, {"c_double_complex", 8},
      {"c_double", 8}};
  for (const auto& [name, kind] : constants) {
    if (text == name) return kind;
  }
  const std::string digits(take_digits(text));
  return text.empty() && !digits.empty() && digits.size() < 10 ? std::stoi(digits) : 0;
}

/// The bytes of the real of this kind, if NumPy's type of that size has the same format.
std::size_t real_bytes(int kind) {
  if (kind == 4 || kind == 8) return static_cast<std::size_t>(kind);
  const bool is_long_double = (kind == 10 && LDBL_MANT_DIG == 64) ||  //
                              (kind == 16 && LDBL_MANT_DIG == 113);
  return is_long_double ? sizeof(long double) : 0;
}

/// `size` follows the name, as "*8" or "(kind=8)" or nothing. Empty if there is no such type.
std::string numpy_type(std::string_view name, std::string_view size) {
  const bool is_text = name == "character";
  int kind = is_text ? 1 : 4;
  const bool counts_bytes = take(size, "*");
  if (take(size, "(") && !size.empty() && size.back() == ')') {
    size.remove_suffix(1);
    take(size, is_text ? "len=" : "kind=");
    kind = kind_number(size);
  } else if (counts_bytes || !size.empty()) {
    kind = counts_bytes ? kind_number(size) : 0;
  }
  if (is_text) return kind > 0 ? "S" + std::to_string(kind) : "";
  if (name == "integer" || name == "logical") {
    // NumPy's only boolean has one byte.
    const char* letter = name == "logical" && kind == 1 ? "b" : "i";
    return kind == 1 || kind == 2 || kind == 4 || kind == 8 ? letter + std::to_string(kind) : "";
  }
  // A complex number has the kind of its parts, but the star counts both.
  if (name == "complex" && counts_bytes) kind = kind % 2 == 0 ? kind / 2 : 0;
  const std::size_t bytes = real_bytes(kind);
  if (bytes == 0) return "";
  return name == "real" ? "f" + std::to_string(bytes) : "c" + std::to_string(2 * bytes);
}

}  // namespace

std::optional<std::string> from_fortran_type(const std::string& spelling) {
  std::string letters = lower_case(spelling);
  letters.erase(std::remove(letters.begin(), letters.end(), ' '), letters.end());
  std::string_view text = letters;
  const std::string order = take(text, "<") ? "<" : take(text, ">") ? ">" : "";
  if (text == "doubleprecision") return order + "f8";
  if (text == "doublecomplex") return order + "c16";
  const std::string_view name = text.substr(0, text.find_first_of("*("));
  const bool is_fortran = name == "real" || name == "integer" || name == "logical" ||
                          name == "character" || (name == "complex" && spelling != "complex");
  if (!is_fortran) return std::nullopt;
  if (const std::string type = numpy_type(name, text.substr(name.size())); !type.empty()) {
    return order + type;
  }
  throw std::runtime_error("--type '" + spelling +
                           "' has no equal in NumPy; give a kind such as real(8), or move elements "
                           "of N bytes as they are with --type VN, such as V16");
}

}  // namespace apps::convert
