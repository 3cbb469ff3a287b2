#pragma once
// The independent reference for tests on raw memory.

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <random>
#include <vector>

namespace layout::test {

using Bytes = std::vector<std::byte>;

inline Bytes random_bytes(std::size_t count, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  Bytes bytes((count + 7) / 8 * 8);
  for (std::size_t at = 0; at < bytes.size(); at += 8) {
    const std::uint64_t word = random();
    std::memcpy(&bytes[at], &word, 8);
  }
  bytes.resize(count);
  return bytes;
}

/// A copy of the row-major array `input` whose axis k is the input's axis `axes[k]`.
inline Bytes naive_permute(const Bytes& input, const std::vector<std::int64_t>& extents,
                           const std::vector<int>& axes, std::int64_t element_bytes) {
  const std::size_t rank = extents.size();
  std::vector<std::int64_t> strides(rank, element_bytes);
  for (std::size_t k = rank; k-- > 1;) strides[k - 1] = strides[k] * extents[k];
  std::vector<std::int64_t> index(rank, 0);
  Bytes output(input.size());
  std::int64_t from = 0;
  for (std::size_t to = 0; to < output.size(); to += element_bytes) {
    std::memcpy(&output[to], &input[from], element_bytes);
    for (std::size_t k = rank; k-- > 0;) {
      from += strides[axes[k]];
      if (++index[k] < extents[axes[k]]) break;
      from -= index[k] * strides[axes[k]];
      index[k] = 0;
    }
  }
  return output;
}

}  // namespace layout::test
