#include <layout/transpose/host/planner/divisors.hpp>

#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <functional>

namespace layout::detail::host {

std::vector<Index> useful_divisors(Index value, Index most) {
  std::vector<Index> found;
  found.reserve(32);
  found.push_back(1);
  // Takes a prime out of the value as often as it goes, and multiplies each power into the list.
  const auto take = [&](Index prime) {
    for (std::size_t first = 0; remainder_of(value, prime) == 0; value /= prime) {
      const std::size_t last = found.size();
      for (; first < last; ++first) {
        if (prime <= most && found[first] * prime <= most) found.push_back(found[first] * prime);
      }
    }
  };
  take(2);
  for (Index odd = 3; odd <= std::min(most, tuning::longest_tile_side) && odd * odd <= value;
       odd += 2)
    take(odd);
  if (value > 1) take(value);

  std::sort(found.begin(), found.end(), std::greater<>());
  found.pop_back();
  const auto is_close = [](Index kept, Index next) { return next > kept - kept / 8; };
  std::size_t count = 0;
  for (const Index divisor : found) {
    if (count == 0 || !is_close(found[count - 1], divisor)) found[count++] = divisor;
  }
  found.resize(count);
  return found;
}

}  // namespace layout::detail::host
