#include "common/numbers.hpp"

#include "common/reals.hpp"
#include "common/text.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

namespace apps {
namespace {

std::string_view trimmed(std::string_view text, std::string_view unwanted) {
  text.remove_prefix(std::min(text.find_first_not_of(unwanted), text.size()));
  return text.substr(0, text.find_last_not_of(unwanted) + 1);
}

// The power of two that a unit stands for.
std::optional<int> unit_bits(std::string_view spelling) {
  const std::string letters = lower_case(trimmed(spelling, " "));
  std::string_view unit = letters;
  int bits = 0;
  if (const std::size_t place = std::string_view("kmgt").find(letters.c_str()[0]);
      place != std::string_view::npos) {
    bits = 10 * static_cast<int>(place + 1);
    unit.remove_prefix(1);
    take(unit, "i");
  }
  take(unit, "b");
  return unit.empty() ? std::optional(bits) : std::nullopt;
}

}  // namespace

std::int64_t parse_count(const std::string& flag, const std::string& text, const char* examples) {
  const std::string given = flag + " '" + text + "' ";
  const auto require_whole = [&](bool holds) {
    if (!holds) {
      throw std::runtime_error(given + "is not a positive whole number such as " + examples);
    }
  };
  const auto times_plus = [&](std::int64_t value, std::int64_t factor, int term = 0) {
    if (__builtin_mul_overflow(value, factor, &value) ||
        __builtin_add_overflow(value, term, &value)) {
      throw std::runtime_error(given + "is too large");
    }
    return value;
  };
  const auto number = [&](std::string_view digits, std::int64_t value = 0) {
    require_whole(!digits.empty());
    for (const char digit : digits) value = times_plus(value, 10, digit - '0');
    return value;
  };
  const auto times_power = [&](std::int64_t value, std::int64_t base, std::int64_t exponent) {
    for (; exponent > 0 && value > 0 && base != 1; --exponent) value = times_plus(value, base);
    return value;
  };

  std::string_view rest = trimmed(text, " ");
  std::int64_t value = number(take_digits(rest));
  if (take(rest, "^") || take(rest, "**")) {
    const std::int64_t exponent = number(take_digits(rest));
    require_whole(rest.empty());
    return value == 0 ? 0 : times_power(1, value, exponent);
  }
  std::int64_t exponent = 0;
  if (take(rest, ".")) {
    std::string_view fraction = take_digits(rest);
    fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
    if (!fraction.empty()) value = number(fraction, value);
    exponent = -static_cast<std::int64_t>(fraction.size());
  }
  if (take(rest, "e") || take(rest, "E")) {
    take(rest, "+");
    exponent += number(take_digits(rest));
  }
  const std::optional<int> bits = unit_bits(rest);
  require_whole(bits.has_value());
  for (value = times_power(value, 2, *bits); exponent < 0; ++exponent, value /= 10) {
    require_whole(value % 10 == 0);
  }
  return times_power(value, 10, exponent);
}

std::optional<std::int64_t> parse_bytes(const std::string& text) {
  char* unit = nullptr;
  const double number = std::strtod(text.c_str(), &unit);
  const std::optional<int> bits = unit_bits(unit);
  if (unit == text.c_str() || !bits || !is_finite(number)) return std::nullopt;
  const double most = std::ldexp(1, 62 - *bits);
  return static_cast<std::int64_t>(std::ldexp(std::clamp(number, 0.0, most), *bits));
}

std::optional<double> parse_seconds(const std::string& flag, const std::string& text) {
  char* rest = nullptr;
  const double seconds = std::strtod(text.c_str(), &rest);
  const bool is_number = rest != text.c_str() && *rest == '\0';
  if (is_number && bits_of(seconds) == infinity_bits) return std::nullopt;
  if (is_number && is_finite(seconds) && seconds >= 0) return seconds;
  throw std::runtime_error(flag + " '" + text + "' is neither a number from 0 on nor inf");
}

std::vector<std::string> split_list(const std::string& text) {
  const std::string spaces = " \t\r\n";  // A list may come from seq, or from a file of Windows.
  std::vector<std::string> items;
  for (std::string_view rest = trimmed(text, spaces + "()[]"); !rest.empty();) {
    rest.remove_prefix(items.emplace_back(rest.substr(0, rest.find_first_of(spaces + ","))).size());
    rest = trimmed(rest, spaces);
    take(rest, ",");
    rest = trimmed(rest, spaces);
  }
  return items;
}

}  // namespace apps
