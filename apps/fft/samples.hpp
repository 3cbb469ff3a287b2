#pragma once

#include "common/reals.hpp"
#include "fft/twiddles.hpp"
#include "npy/file.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

// The numeric types of a .npy file, read as complex doubles.
namespace apps::fft {

struct Boolean {
  std::uint8_t byte;
  explicit operator double() const { return byte != 0 ? 1 : 0; }
};

/// IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int exponent = bits >> 10 & 31;
    const int fraction = bits & 1023;
    if (exponent == 31) {
      const std::uint64_t wide = bits;
      return from_bits(wide >> 15 << 63 | infinity_bits | (wide & 1023) << 42);
    }
    const double size =
        std::ldexp(exponent == 0 ? fraction : fraction + 1024, std::max(exponent, 1) - 25);
    return bits >> 15 != 0 ? -size : size;
  }
};

using Decoder = void (*)(const npy::ElementType&, const std::byte*, Complex*, Index count);

/// A complex element is two of Part, each in the file's byte order.
template <class Part>
void decode(const npy::ElementType& type, const std::byte* bytes, Complex* points, Index count) {
  const auto next = [&bytes, swapped = type.byte_swapped] {
    std::byte native[sizeof(Part)];
    std::memcpy(native, bytes, sizeof(Part));
    if (swapped) std::reverse(native, native + sizeof(Part));
    bytes += sizeof(Part);
    Part part;
    std::memcpy(&part, native, sizeof(Part));
    return static_cast<double>(part);
  };
  for (Index k = 0; k < count; ++k) {
    const double real = next();
    points[k] = {real, type.kind == 'c' ? next() : 0.0};
  }
}

template <class... Parts>
Decoder decoder_of_size(Index bytes) {
  Decoder found = nullptr;
  ((found = found == nullptr && bytes == Index{sizeof(Parts)} ? decode<Parts> : found), ...);
  return found;
}

/// Null for a type that is not a number.
inline Decoder decoder_for(const npy::ElementType& type) {
  switch (type.kind) {
    case 'b':
      return decode<Boolean>;
    case 'i':
      return decoder_of_size<std::int8_t, std::int16_t, std::int32_t, std::int64_t>(type.bytes);
    case 'u':
      return decoder_of_size<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(type.bytes);
    case 'f':
    case 'c':
      return decoder_of_size<Half, float, double, long double>(type.kind == 'c' ? type.bytes / 2
                                                                                : type.bytes);
    default:
      return nullptr;
  }
}

/// Reads points [first, first + count), with a temporary copy of their bytes unless they are
/// complex doubles already.
inline void read_samples(const npy::Reader& file, Complex* points, Index first, Index count) {
  const npy::ElementType& type = file.header().type;
  if (type.kind == 'c' && type.bytes == point_bytes && !type.byte_swapped) {
    file.read_array(first * point_bytes, points, count * point_bytes);
    return;
  }
  std::vector<std::byte> bytes(static_cast<std::size_t>(count * type.bytes));
  file.read_array(first * type.bytes, bytes.data(), count * type.bytes);
  decoder_for(type)(type, bytes.data(), points, count);
}

}  // namespace apps::fft
