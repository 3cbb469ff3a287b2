#pragma once

#include <layout/transpose/teams/kernels/blocks.hpp>

#include <cstdint>
#include <type_traits>

namespace layout::detail::teams {

/// The widest word that every address of a launch is aligned to.
struct Words {
  Count size, bytes;
  Divisor<Count> per_element;

  explicit Words(const Launch& launch)
      : size(launch.pass.kernel == Kernel::cycles ? 16 : static_cast<Count>(launch.pass.size)),
        bytes(lowest_bit(reinterpret_cast<std::uintptr_t>(launch.data) |
                         to_size(launch.pass.pitch | launch.pass.offset) | size | 16U)),
        per_element(size / bytes) {}

 private:
  static Count lowest_bit(Size value) { return static_cast<Count>(value & (~value + 1)); }
};

/// A team of many threads, as on a GPU: neighbouring lanes move neighbouring words. The word width
/// is a run-time value that all threads agree on, so one kernel serves every element type.
///
/// `Member` supplies barrier(), scratch(), and loops over all lanes of the team (each), over its
/// threads (each_thread) and over the lanes of one thread (each_lane).
template <class Member>
class WordTeam : public Member {
 public:
  LAYOUT_FUNCTION WordTeam(const Member& member, const Words& words)
      : Member(member), words_(words) {}

  LAYOUT_FUNCTION Size size() const { return words_.size; }

  template <class Outer, class Inner>
  LAYOUT_FUNCTION void transfer(Way way, Size rows, Size cols, const Outer& outer,
                                const Inner& inner) const {
    // Rows are padded to a power of two, so that a shift finds a lane's row.
    const Count row_words = static_cast<Count>(cols) * words_.per_element.value();
    const Count bits = bits_for(row_words);
    const Count stride = batch_stride(static_cast<Count>(rows) << bits);
    this->each(stride, [&](Count first) {
      move_batch(first, stride, [&](Count at) {
        const Count row = at >> bits;
        const Count word = at - (row << bits);
        if (row >= rows || word >= row_words) return Move{};
        const Count col = word / words_.per_element;
        const Count within = (word - col * words_.per_element.value()) * words_.bytes;
        std::byte* const outside = outer(row)(col) + within;
        std::byte* const inside = inner(row)(col) + within;
        return way == Way::in ? Move{inside, outside} : Move{outside, inside};
      });
    });
  }

  LAYOUT_FUNCTION void copy(std::byte* to, const std::byte* from, Size bytes) const {
    const Count stride = batch_stride(word_count(bytes));
    this->each_lane(stride, [&](Count first) {
      move_batch(first, stride, [&](Count word) {
        const Count at = word * words_.bytes;
        return at < bytes ? Move{to + at, from + at} : Move{};
      });
    });
  }

  LAYOUT_FUNCTION void swap(std::byte* first, std::byte* second, Size bytes) const {
    this->each_lane(word_count(bytes), [&](Count at) {
      with_word([&](auto* type) {
        const auto left = reinterpret_cast<decltype(type)>(first) + at;
        const auto right = reinterpret_cast<decltype(type)>(second) + at;
        const auto held = *left;
        *left = *right;
        *right = held;
      });
    });
  }

 private:
  /// A lane issues this many loads before its first store, to overlap their latencies.
  static constexpr Count batch = 4;

  template <class Part, int Parts = 1>
  struct __attribute__((may_alias, aligned(sizeof(Part) * Parts))) Word {
    Part parts[Parts];
  };

  struct Move {
    std::byte* to = nullptr;
    const std::byte* from = nullptr;
  };

  /// The least b with value <= 2^b.
  LAYOUT_FUNCTION static Count bits_for(Count value) {
    Count bits = 0;
    LAYOUT_UNROLL
    for (Count step = 16; step > 0; step /= 2) {
      if (((value - 1) >> (bits + step - 1)) != 0) bits += step;
    }
    return bits;
  }

  /// Whole warps, so that a warp's words stay together.
  LAYOUT_FUNCTION static Count batch_stride(Count words) {
    return (words + 32 * batch - 1) / (32 * batch) * 32;
  }

  LAYOUT_FUNCTION Count word_count(Size bytes) const {
    return static_cast<Count>(bytes) >> bits_for(words_.bytes);
  }

  template <class Body>
  LAYOUT_FUNCTION void with_word(const Body& body) const {
    switch (words_.bytes) {
      case 16:
        return body(static_cast<Word<std::uint64_t, 2>*>(nullptr));
      case 8:
        return body(static_cast<Word<std::uint64_t>*>(nullptr));
      case 4:
        return body(static_cast<Word<std::uint32_t>*>(nullptr));
      case 2:
        return body(static_cast<Word<std::uint16_t>*>(nullptr));
      default:
        return body(static_cast<Word<std::uint8_t>*>(nullptr));
    }
  }

  template <class Locate>
  LAYOUT_FUNCTION void move_batch(Count first, Count stride, const Locate& locate) const {
    Move moves[batch];
    LAYOUT_UNROLL
    for (Count k = 0; k < batch; ++k) moves[k] = locate(first + k * stride);
    with_word([&](auto* type) {
      using Value = std::remove_pointer_t<decltype(type)>;
      Value values[batch] = {};
      LAYOUT_UNROLL
      for (Count k = 0; k < batch; ++k) {
        if (moves[k].to != nullptr) values[k] = *reinterpret_cast<const Value*>(moves[k].from);
      }
      LAYOUT_UNROLL
      for (Count k = 0; k < batch; ++k) {
        if (moves[k].to != nullptr) *reinterpret_cast<Value*>(moves[k].to) = values[k];
      }
    });
  }

  Words words_;
};

}  // namespace layout::detail::teams
