#pragma once

#include <layout/transpose/base/step.hpp>

#include <cstdint>
#include <vector>

namespace layout::detail::host {

/// value % divisor. Many processors divide 32 bits several times faster than 64.
inline Index remainder_of(Index value, Index divisor) {
  if ((value | divisor) > UINT32_MAX) return value % divisor;
  return static_cast<std::uint32_t>(value) % static_cast<std::uint32_t>(divisor);
}

/// The divisors of `value` from `most` down to 2 that a tile search should try. Of those that lie
/// close together it keeps the largest, and it does not split a product of large primes.
std::vector<Index> useful_divisors(Index value, Index most);

}  // namespace layout::detail::host
