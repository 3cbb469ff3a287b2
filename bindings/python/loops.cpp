#include <bindings/python/loops.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace layout::detail::bindings {
namespace {

// Measured on Zen 3. One element at a time pays up to both of these,
constexpr Index most_single_elements = 4096;
constexpr Index most_single_bytes = 32 * 1024;
// and blocks of wide elements while both arrays stay in cache, and one thread would do the work.
constexpr Index most_blocked_bytes = 1280 * 1024;

/// `Width` is the size of an element, or 0 for any.
template <int Width>
struct Singles {
  static constexpr int rank = 1;

  static void copy(const Axis* axes, Index bytes, std::byte* to, const std::byte* from) {
    const Axis axis = *axes;
#pragma GCC unroll 4
    for (Index k = 0; k < axis.extent; ++k) {
      std::memcpy(to + k * axis.to, from + k * axis.from, Width > 0 ? Width : bytes);
    }
  }
};

/// A transpose whose first axis is contiguous in the source, and its second in the destination. A
/// block is a cache line of each of two rows. The last blocks overlap their neighbours.
template <int Width>
struct Blocks {
  static constexpr int rank = 2;
  static constexpr Index across = cache_line / Width;

  static void copy(const Axis* axes, Index /*bytes*/, std::byte* to, const std::byte* from) {
    const Axis cols = axes[0], rows = axes[1];
    for (Index next_col = 0; next_col < cols.extent; next_col += across) {
      const Index col = std::min(next_col, cols.extent - across);
      for (Index next_row = 0; next_row < rows.extent; next_row += 2) {
        const Index row = std::min(next_row, rows.extent - 2);
        copy_block(to + col * cols.to + row * Width, cols.to, from + row * rows.from + col * Width,
                   rows.from);
      }
    }
  }

  static void copy_block(std::byte* to, Index to_pitch, const std::byte* from, Index from_pitch) {
    using Words [[gnu::vector_size(16)]] = std::uint64_t;
#pragma GCC unroll 4
    for (Index at = 0; at < cache_line; at += sizeof(Words)) {
      Words upper, lower;
      std::memcpy(&upper, from + at, sizeof upper);
      std::memcpy(&lower, from + at + from_pitch, sizeof lower);
      const Words first = Width == 8 ? Words{upper[0], lower[0]} : upper;
      const Words second = Width == 8 ? Words{upper[1], lower[1]} : lower;
      std::byte* const column = to + at / Width * to_pitch;
      std::memcpy(column, &first, sizeof first);
      std::memcpy(column + (Width == 8 ? to_pitch : Width), &second, sizeof second);
    }
  }
};

template <class Inner>
void nest(const Axis* axes, int rank, Index bytes, std::byte* to, const std::byte* from) {
  if (rank == Inner::rank) return Inner::copy(axes, bytes, to, from);
  for (Index k = 0; k < axes->extent; ++k) {
    nest<Inner>(axes + 1, rank - 1, bytes, to + k * axes->to, from + k * axes->from);
  }
}

}  // namespace

Loops::Loops(const Transfer& t) : element_bytes_(t.element_bytes), from_(t.from) {
  if (t.fields != nullptr || t.bytes > most_blocked_bytes) return;
  for (int k = 0; k < t.rank; ++k) {
    if (t.shape[k] > 1) axes_[rank_++] = {t.shape[k], t.from_strides[k], t.to_strides[k]};
  }
  if (rank_ == 0) axes_[rank_++] = {1, 0, 0};
  if (choose_blocks()) return;
  if (t.bytes > most_single_bytes || t.bytes > most_single_elements * element_bytes_) return;
  const auto is_shorter = [](const Axis& a, const Axis& b) { return a.extent < b.extent; };
  std::swap(*std::max_element(axes_, axes_ + rank_, is_shorter), axes_[rank_ - 1]);
  nest_ = element_bytes_ == 1    ? nest<Singles<1>>
          : element_bytes_ == 2  ? nest<Singles<2>>
          : element_bytes_ == 4  ? nest<Singles<4>>
          : element_bytes_ == 8  ? nest<Singles<8>>
          : element_bytes_ == 16 ? nest<Singles<16>>
                                 : nest<Singles<0>>;
}

bool Loops::choose_blocks() {
  if (element_bytes_ != 8 && element_bytes_ != 16) return false;
  Axis* const end = axes_ + rank_;
  const auto bring_to = [&](Axis* place, Index Axis::*stride) {
    Axis* const found = std::find_if(axes_, place + 1, [&](const Axis& axis) {
      return axis.*stride == element_bytes_ && axis.extent * element_bytes_ >= cache_line;
    });
    if (found > place) return false;
    std::swap(*found, *place);
    return true;
  };
  if (rank_ < 2 || !bring_to(end - 1, &Axis::to) || !bring_to(end - 2, &Axis::from)) return false;
  nest_ = element_bytes_ == 8 ? nest<Blocks<8>> : nest<Blocks<16>>;
  return true;
}

}  // namespace layout::detail::bindings
