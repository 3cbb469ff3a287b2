#include "npy/type_string.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

namespace apps::npy {
namespace {

struct NamedType {
  std::string_view names;  ///< A single letter is a code, and may follow a byte order.
  char kind;
  std::int64_t bytes;
};

// The names of NumPy 1 and 2, and those that ml_dtypes adds.
constexpr NamedType named_types[] = {
    {"? bool bool_ bool8", 'b', 1},
    {"b byte int8", 'i', 1},
    {"B ubyte uint8", 'u', 1},
    {"h short int16", 'i', 2},
    {"H ushort uint16", 'u', 2},
    {"i intc int32", 'i', 4},
    {"I uintc uint32", 'u', 4},
    {"q longlong int64", 'i', 8},
    {"Q ulonglong uint64", 'u', 8},
    {"l long", 'i', sizeof(long)},
    {"L ulong", 'u', sizeof(long)},
    {"n p int int_ int0 intp", 'i', sizeof(void*)},
    {"N P uint uint0 uintp", 'u', sizeof(void*)},
    {"e half float16", 'f', 2},
    {"f single float32", 'f', 4},
    {"d double float float_ float64", 'f', 8},
    {"g longdouble longfloat", 'f', sizeof(long double)},
    {"float96", 'f', 12},
    {"float128", 'f', 16},
    {"complex32", 'c', 4},
    {"F csingle singlecomplex complex64", 'c', 8},
    {"D cdouble cfloat complex complex_ complex128", 'c', 16},
    {"G clongdouble clongfloat longcomplex", 'c', 2 * sizeof(long double)},
    {"complex192", 'c', 24},
    {"complex256", 'c', 32},
    {"M", 'M', 8},
    {"m", 'm', 8},
    {"c", 'S', 1},
    {"S a bytes bytes_ bytes0 string_", 'S', 0},
    {"U str str_ str0 unicode unicode_", 'U', 0},
    {"V void void0", 'V', 0},
    {"O O4 O8 object object_ object0", 'O', 0},
    {"float4_e2m1fn float6_e2m3fn float6_e3m2fn float8_e3m4 float8_e4m3 float8_e4m3b11fnuz "
     "float8_e4m3fn float8_e4m3fnuz float8_e5m2 float8_e5m2fnuz float8_e5m3fnu float8_e8m0fnu "
     "int1 int2 int4 uint1 uint2 uint4",
     'V', 1},
    {"bfloat16", 'V', 2},
    {"bcomplex32", 'V', 4},
};

constexpr const char* decimal_digits = "0123456789";

bool is_one_of(std::string_view word, std::string_view words) {
  for (std::size_t at = words.find(word); at != std::string_view::npos;
       at = words.find(word, at + 1)) {
    const bool starts = at == 0 || words[at - 1] == ' ';
    if (starts && words.substr(at, words.find(' ', at) - at) == word) return true;
  }
  return false;
}

// f1 and c4 are what NumPy writes for two types of ml_dtypes.
bool is_kind_and_size(char kind, std::int64_t size) {
  return is_one_of({&kind, 1}, "S U V") ||
         is_one_of(kind + std::to_string(size),
                   "b1 i1 i2 i4 i8 u1 u2 u4 u8 f1 f2 f4 f8 f12 f16 c4 c8 c16 c24 c32 m8 M8");
}

// Removes the number that starts `text`, if one does.
std::optional<std::int64_t> take_number(std::string_view& text) {
  if (text.find_first_of(decimal_digits) != 0) return std::nullopt;
  std::int64_t number = 0;
  const auto [last, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{}) throw FormatError(element_overflow);
  text.remove_prefix(static_cast<std::size_t>(last - text.data()));
  return number;
}

bool take_one_of(std::string_view& text, const char* characters) {
  const bool found = text.find_first_of(characters) == 0;
  if (found) text.remove_prefix(1);
  return found;
}

// [ns], [25s] or [s/10].
bool is_time_unit(std::string_view text) {
  if (!take_one_of(text, "[") || text.empty() || text.back() != ']') return false;
  text.remove_suffix(1);
  take_number(text);
  return is_one_of(text.substr(0, text.find('/')),
                   "Y M W D h m s ms us \xce\xbcs ns ps fs as generic");
}

std::optional<ElementType> single_type(std::string_view text) {
  const bool swapped = text.find_first_of("<>") == 0 && text[0] != native_order;
  const bool names_order = text.find_first_of("<>=") == 0;
  const bool has_order = take_one_of(text, "<>|=");
  const std::string_view unit = text.substr(std::min(text.find('['), text.size()));
  text.remove_suffix(unit.size());
  if (text == "datetime64") text = "M8";
  if (text == "timedelta64") text = "m8";
  if (text.empty()) return std::nullopt;

  ElementType type{"", 0, text[0] == 'a' ? 'S' : text[0], swapped};
  std::string_view rest = text.substr(1);
  type.bytes = take_number(rest).value_or(-1);
  if (!rest.empty() || type.bytes < 0 || !is_kind_and_size(type.kind, type.bytes)) {
    const auto* named =
        std::find_if(std::begin(named_types), std::end(named_types),
                     [&](const NamedType& entry) { return is_one_of(text, entry.names); });
    if (named == std::end(named_types)) return std::nullopt;
    if (named->kind == 'O') {
      throw FormatError(
          "it is an object array, which NumPy stores as a pickle; save it with a fixed-size dtype");
    }
    if (has_order && text.size() > 1) return std::nullopt;
    type.kind = named->kind;
    type.bytes = named->bytes;
  }
  if (!unit.empty() && !(is_one_of({&type.kind, 1}, "m M") && is_time_unit(unit))) {
    return std::nullopt;
  }

  const std::string size = std::to_string(type.bytes);
  if (type.kind == 'U') type.bytes = element_product(type.bytes, 4);
  char order = (native_order == '<') != swapped ? '<' : '>';
  if (type.bytes == 1 || type.kind == 'S' || type.kind == 'V') order = '|';
  type.lacks_byte_order = order != '|' && !names_order;
  type.descr = std::string{'\'', order, type.kind} + size + std::string(unit) + "'";
  return type;
}

// Fields between commas, each with an optional count or shape: "f8, 3i4, (2,3)u1".
std::optional<ElementType> listed_types(std::string_view text) {
  ElementType whole{"'" + std::string(text) + "'"};
  do {
    const bool names_order = text.find_first_of("<>=") == 0;
    take_one_of(text, "<>|=");
    std::int64_t count = take_number(text).value_or(1);
    if (take_one_of(text, "(")) {
      while (!take_one_of(text, ")")) {
        if (take_one_of(text, ", ")) continue;
        const std::optional<std::int64_t> extent = take_number(text);
        if (!extent) return std::nullopt;
        count = element_product(count, *extent);
      }
    }
    while (take_one_of(text, " ")) continue;
    const std::string_view item = text.substr(0, text.find_first_of(", "));
    const std::optional<ElementType> field = single_type(item);
    if (!field) return std::nullopt;
    whole.bytes = element_sum(whole.bytes, element_product(count, field->bytes));
    whole.lacks_byte_order |= field->lacks_byte_order && !names_order;
    text.remove_prefix(item.size());
    while (take_one_of(text, " ")) continue;
    if (!text.empty() && !take_one_of(text, ",")) return std::nullopt;
    while (take_one_of(text, " ")) continue;
  } while (!text.empty());
  return whole;
}

}  // namespace

std::int64_t element_product(std::int64_t a, std::int64_t b) {
  if (__builtin_mul_overflow(a, b, &a)) throw FormatError(element_overflow);
  return a;
}

std::int64_t element_sum(std::int64_t a, std::int64_t b) {
  if (__builtin_add_overflow(a, b, &a)) throw FormatError(element_overflow);
  return a;
}

ElementType parse_type_string(std::string_view spelling) {
  std::optional<ElementType> type = single_type(spelling);
  const bool is_list = spelling.find_first_of(",(") != std::string_view::npos ||
                       spelling.find_first_of(decimal_digits) == spelling.find_first_not_of("<>|=");
  if (!type && is_list) type = listed_types(spelling);
  if (type) return *type;
  throw FormatError("its element type '" + std::string(spelling.substr(0, 40)) +
                    "' is not one that NumPy writes or reads");
}

}  // namespace apps::npy
