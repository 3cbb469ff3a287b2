#pragma once

#include <string>
#include <string_view>

namespace apps {

/// Removes `start` from the start of `text`, if it is there.
inline bool take(std::string_view& text, std::string_view start) {
  const bool found = text.substr(0, start.size()) == start;
  if (found) text.remove_prefix(start.size());
  return found;
}

inline std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

/// Of ASCII letters.
inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

}  // namespace apps
