#pragma once
// What descriptions, errors and the ranks' comparison of their arguments are made of.

#include <layout/error.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// What a public call throws for a Refusal. It is the same on all ranks if the cause is.
inline Error error_in(const char* call, const std::string& cause) {
  return Error(std::string("layout::mpi::") + call + ": " + cause);
}

template <class Number>
std::string joined(const std::vector<Number>& numbers, const char* separator) {
  constexpr std::size_t most_shown = 12;
  std::string text;
  for (std::size_t k = 0; k < std::min(numbers.size(), most_shown); ++k) {
    text += (k == 0 ? "" : separator) + std::to_string(numbers[k]);
  }
  return numbers.size() > most_shown ? text + separator + "..." : text;
}

/// Each step is a bijection, so lists that differ in one number never collide.
class Fingerprint {
 public:
  template <class Number>
  Fingerprint& add(Number number) {
    hash_ = (hash_ ^ static_cast<std::uint64_t>(number)) * 0x9e3779b97f4a7c15U;
    hash_ ^= hash_ >> 29;
    return *this;
  }

  template <class Number>
  Fingerprint& add(const std::vector<Number>& numbers) {
    for (const Number number : numbers) add(number);
    return add(numbers.size());
  }

  std::uint64_t value() const { return hash_; }

 private:
  std::uint64_t hash_ = 1;
};

}  // namespace layout::mpi::detail
