#pragma once

#include <cstdint>
#include <cstring>

// NaN and infinity by their bits. Under -ffast-math a compiler assumes that neither occurs: it
// drops std::isfinite, and even a test of the bits if it sees where they came from. Hence the
// volatiles.
namespace apps {

inline constexpr std::uint64_t infinity_bits = std::uint64_t{0x7ff} << 52;

inline std::uint64_t bits_of(const double& value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  const volatile std::uint64_t opaque = bits;
  return opaque;
}

inline double from_bits(std::uint64_t bits) {
  const volatile std::uint64_t opaque = bits;
  bits = opaque;
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

inline bool is_finite(const double& value) {
  return (bits_of(value) & infinity_bits) != infinity_bits;
}

inline bool is_nan(const double& value) {
  return bits_of(value) << 1 > infinity_bits << 1;
}

}  // namespace apps
