#pragma once

#include <layout/transpose/base/workers.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/host/simd/rows.hpp>

#include <cstddef>

namespace layout::detail::host {

/// Turns `count` contiguous elements, which need not be aligned, into as many others: a cast, a
/// scaling or an assignment. `from` may equal `to`. With a null `apply`, elements stay as they are.
struct Conversion {
  void (*apply)(const void* state, const std::byte* from, std::byte* to, Index count) = nullptr;
  const void* state = nullptr;
  /// The same along an axis with any strides. Without it, `apply` takes those elements singly.
  void (*apply_along)(const void* state, const std::byte* from, std::byte* to, Axis line) = nullptr;
  /// The source's elements cannot be moved as bytes, so they are read where they lie.
  bool reads_in_place = false;

  explicit operator bool() const { return apply != nullptr; }
};

/// A conversion in place, done by a pass while it has the elements in cache. It must see every
/// element once, and nothing else: a signalling NaN in padding or in stale scratch would trap.
struct Fusion {
  Conversion each;
  Index element_bytes = 1;
  /// A pass that covers only the start of a dense array converts the rest up to here too.
  Index array_bytes = 0;

  void convert(const std::byte* from, std::byte* to, Index bytes) const {
    each.apply(each.state, from, to, bytes / element_bytes);
  }

  void convert(const Region& region) const {
    for (Index row = 0; each && row < region.count; ++row) {
      convert(region.rows[row], region.rows[row], region.bytes);
    }
  }

  /// Converts one worker's share of what follows the `covered` bytes.
  void convert_rest(std::byte* data, Index covered, int worker, int workers) const {
    if (!each || covered >= array_bytes) return;
    const Range mine = share((array_bytes - covered) / element_bytes, worker, workers);
    std::byte* const first = data + covered + mine.begin * element_bytes;
    each.apply(each.state, first, first, mine.end - mine.begin);
  }
};

}  // namespace layout::detail::host
