#include <benchmarks/method.hpp>
#include <benchmarks/pattern.hpp>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <stdexcept>

namespace layout::bench {
namespace {

/// Reads as ordinary floats and doubles, because some peers multiply each element by 1.
std::uint64_t hash(std::uint64_t index) {
  index *= 0x9E3779B97F4A7C15;
  return ((index ^ index >> 32U) & 0x3FFFFFFF3FFFFFFF) | 0x2000000020000000;
}

/// Calls `visit(offset, word)` for each word of `count` elements, whose original indices start at
/// `index` and rise by `stride`.
template <class Word, class Visit>
void for_words(std::size_t words, std::size_t first, std::size_t count, std::size_t index,
               std::size_t stride, const Visit& visit) {
  for (std::size_t word = 0; word < words; ++word) {
    for (std::size_t k = 0; k < count; ++k) {
      visit(((first + k) * words + word) * sizeof(Word),
            static_cast<Word>(hash((index + k * stride) * words + word)));
    }
  }
}

/// Calls `visit` for a thread's share of the words, with their values after the permutation.
template <class Visit>
void for_share(const Case& c, int thread, const Visit& visit) {
  const std::size_t rank = c.extents.size();
  std::vector<std::size_t> strides(rank, 1);
  for (std::size_t k = rank - 1; k > 0; --k) strides[k - 1] = strides[k] * c.extents[k];
  const std::size_t row = c.extents[c.axes.back()];
  const std::size_t stride = strides[c.axes.back()];
  const std::size_t end = first_of(c.elements(), thread + 1);
  for (std::size_t first = first_of(c.elements(), thread); first < end;) {
    std::size_t index = 0;
    for (std::size_t k = rank, rest = first; k-- > 0; rest /= c.extents[c.axes[k]]) {
      index += rest % c.extents[c.axes[k]] * strides[c.axes[k]];
    }
    const std::size_t count = std::min({row - first % row, end - first, std::size_t{1024}});
    const std::size_t bytes = c.element_bytes;
    if (bytes % 8 == 0) {
      for_words<std::uint64_t>(bytes / 8, first, count, index, stride, visit);
    } else if (bytes % 4 == 0) {
      for_words<std::uint32_t>(bytes / 4, first, count, index, stride, visit);
    } else {
      for_words<std::uint8_t>(bytes, first, count, index, stride, visit);
    }
    first += count;
  }
}

}  // namespace

void fill(const Case& c, std::byte* array) {
  const Case flat{{c.elements()}, {0}, c.element_bytes};
  on_every_thread([&](int thread) {
    for_share(flat, thread, [array](std::size_t offset, auto word) {
      std::memcpy(array + offset, &word, sizeof word);
    });
  });
}

void verify(const std::string& method, const Case& c, const std::byte* array) {
  std::atomic<bool> right{true};
  on_every_thread([&](int thread) {
    for_share(c, thread, [array, &right](std::size_t offset, auto word) {
      if (std::memcmp(array + offset, &word, sizeof word) != 0) right = false;
    });
  });
  if (!right) throw std::runtime_error(method + " gave a wrong result for " + c.name());
}

}  // namespace layout::bench
