#pragma once

#include <layout/transpose/teams/kernels/blocks.hpp>

namespace layout::detail::teams {

/// How a launch's elements divide into words, and its team into the lanes of single walks.
struct Words {
  Count size;
  Divisor<Count> per_element;
  Count least_bits;  ///< Lanes take at least 2^least_bits elements of a row side by side.
  Count walk_bits;

  Words(const ShufflePass& pass, Index word) : Words(pass.size, pass.warp_lanes, word) {}
  Words(const CyclePass& pass, Index word) : Words(word, pass.walk_lanes, word) {}
  Words(Index element_bytes, Index lanes, Index word)
      : size(static_cast<Count>(element_bytes)),
        per_element(size / word),
        least_bits(bits_for(ceil_div(lesser(cache_line, lanes * word), size))),
        walk_bits(bits_for(lanes)) {}
};

/// Gives a team of many lanes, as on a GPU, the moves that blocks.hpp lists. Neighbouring lanes
/// move neighbouring words of type W. The number of lanes is a power of two.
template <class Team, class W>
class WordTeam : public Team {
 public:
  LAYOUT_FUNCTION WordTeam(const Team& team, const Words& words) : Team(team), words_(words) {}

  LAYOUT_FUNCTION Size size() const { return words_.size; }

  /// Each lane goes along one row.
  template <class Outer, class Inner>
  LAYOUT_FUNCTION void transfer(Way way, Size rows, Size cols, const Outer& outer,
                                const Inner& inner) const {
    const Count lines = static_cast<Count>(rows) * words_.per_element.value();
    const Count bits = column_bits(lines, static_cast<Count>(cols));
    const Count step = 1U << bits;
    LAYOUT_NO_UNROLL
    for (Count number = this->lane(); number < lines << bits; number += this->lanes()) {
      const WordInRow own = word_of_lane(number);
      const Count row = own.element >> bits;
      const Count col = own.element & (step - 1);
      move(way, strip(col, cols, step), cursor(outer(row), col, step, own.within),
           cursor(inner(row), col, step, own.within));
    }
  }

  /// Each lane goes down one column.
  template <class Outer, class Inner>
  LAYOUT_FUNCTION void transfer_down(Way way, Size rows, Size cols, const Outer& outer,
                                     const Inner& inner) const {
    const Count row_words = static_cast<Count>(cols) * words_.per_element.value();
    const Count step = row_words < this->lanes() ? this->lanes() / row_words : 1;
    LAYOUT_NO_UNROLL
    for (Count number = this->lane(); number < step * row_words; number += this->lanes()) {
      const Count row = number / row_words;
      const WordInRow own = word_of_lane(number - row * row_words);
      move(way, strip(row, rows, step), cursor(column(outer, own.element), row, step, own.within),
           cursor(column(inner, own.element), row, step, own.within));
    }
  }

  template <class Body>
  LAYOUT_FUNCTION void each_walk(Count count, const Body& body) const {
    const Count walks = this->lanes() / walk_lanes();
    LAYOUT_NO_UNROLL
    for (Count k = this->lane() >> words_.walk_bits; k < count; k += walks) body(k);
  }

  /// Each lane makes one test, and tells the others through scratch.
  template <class Test, class Body>
  LAYOUT_FUNCTION void each_walk_where(Count count, const Test& test, const Body& body) const {
    const bool tells = words_.walk_bits > 0;
    auto* const passed = reinterpret_cast<bool*>(this->scratch());
    LAYOUT_NO_UNROLL
    for (Count first = 0; first < count; first += this->lanes()) {
      const bool own = first + this->lane() < count && test(first + this->lane());
      if (tells) {
        if (first > 0) this->barrier();
        passed[this->lane()] = own;
        this->barrier();
      }
      each_walk(lesser(count - first, this->lanes()), [&](Count k) {
        if (tells ? passed[k] : own) body(first + k);
      });
    }
  }

  /// A stretch is one long chain of waits, so two hops load at a time, and the third is found
  /// meanwhile. No lane touches another's words, so lanes need not keep in step.
  template <class Next>
  LAYOUT_FUNCTION void follow(std::byte* first, Size bytes, const Next& from_start) const {
    const Count step = walk_lanes() * word;
    LAYOUT_NO_UNROLL
    for (Count own = walk_offset(); own < bytes; own += hop_words * step) {
      // In own of a test for each word, a lane with too few moves its last one again.
      Size offsets[hop_words] = {own};
      LAYOUT_UNROLL
      for (Count k = 1; k < hop_words; ++k) {
        offsets[k] = own + k * step < bytes ? own + k * step : offsets[k - 1];
      }
      Next next = from_start;
      std::byte* to = first;
      for (Hop one = next();;) {
        const Held held = load(one.from, offsets);
        if (one.is_last) {
          store(to, offsets, held);
          break;
        }
        const Hop two = next();
        const Held more = load(two.from, offsets);
        const Hop three = next();
        store(to, offsets, held);
        store(one.from, offsets, more);
        if (two.is_last) break;
        to = two.from;
        one = three;
      }
    }
  }

  LAYOUT_FUNCTION void swap(std::byte* first, std::byte* second, Size bytes) const {
    struct Pair {
      W left, right;
    };
    Stepping<Count> read[] = {walk_cursor(first), walk_cursor(second)};
    Stepping<Count> write[] = {read[1], read[0]};
    in_batches<2>(
        walk_strip(bytes),
        [&] {
          return Pair{word_at(read[0]()), word_at(read[1]())};
        },
        [&](const Pair& pair) {
          word_at(write[0]()) = pair.left;
          word_at(write[1]()) = pair.right;
        });
  }

 private:
  static constexpr Count word = sizeof(W);

  static constexpr Count hop_words = words_a_hop(word);

  struct Held {
    W words[hop_words];
  };

  LAYOUT_FUNCTION static Held load(std::byte* slot, const Size (&offsets)[hop_words]) {
    Held held;
    LAYOUT_UNROLL
    for (Count k = 0; k < hop_words; ++k) held.words[k] = word_at(slot + offsets[k]);
    return held;
  }

  LAYOUT_FUNCTION static void store(std::byte* slot, const Size (&offsets)[hop_words],
                                    const Held& held) {
    LAYOUT_UNROLL
    for (Count k = 0; k < hop_words; ++k) word_at(slot + offsets[k]) = held.words[k];
  }

  struct WordInRow {
    Count element, within;
  };

  LAYOUT_FUNCTION static W& word_at(std::byte* address) { return *reinterpret_cast<W*>(address); }

  LAYOUT_FUNCTION WordInRow word_of_lane(Count number) const {
    const Count element = number / words_.per_element;
    return {element, (number - element * words_.per_element.value()) * word};
  }

  /// How many elements of a row go side by side, as a power of two: enough to fill the team and to
  /// keep strips near eight words.
  LAYOUT_FUNCTION Count column_bits(Count lines, Count cols) const {
    Count bits = words_.least_bits;
    while (1U << bits >= 2 * cols) --bits;
    while (words_.per_element.value() << bits < this->lanes() && 1U << bits < cols &&
           (8U << bits < cols || lines << bits < this->lanes())) {
      ++bits;
    }
    return bits;
  }

  LAYOUT_FUNCTION static Strip strip(Count first, Size end, Count step) {
    return {static_cast<int>(end) - static_cast<int>(first), static_cast<int>(step)};
  }

  LAYOUT_FUNCTION static Run column(const Rows& rows, Count col) { return rows.transposed()(col); }

  template <class Side>
  LAYOUT_FUNCTION static auto column(const Side& side, Count col) {
    return [&side, col](Size row) { return side(static_cast<Count>(row))(col); };
  }

  LAYOUT_FUNCTION static Stepping<Size> cursor(const Run& run, Count at, Count step, Count within) {
    return {run(at) + within, run.stride * step};
  }

  template <class Line>
  LAYOUT_FUNCTION static auto cursor(const Line& line, Size at, Count step, Count within) {
    return [line, at, step, within]() mutable {
      std::byte* const now = line(at) + within;
      at += step;
      return now;
    };
  }

  template <class Outer, class Inner>
  LAYOUT_FUNCTION static void move(Way way, const Strip& positions, const Outer& outer,
                                   const Inner& inner) {
    if (way == Way::in) {
      move_strip<W>(positions, inner, outer);
    } else {
      move_strip<W>(positions, outer, inner);
    }
  }

  LAYOUT_FUNCTION Count walk_lanes() const { return lesser(1U << words_.walk_bits, this->lanes()); }
  LAYOUT_FUNCTION Count walk_offset() const { return (this->lane() & (walk_lanes() - 1)) * word; }

  LAYOUT_FUNCTION Strip walk_strip(Size bytes) const {
    return strip(walk_offset(), bytes, walk_lanes() * word);
  }

  LAYOUT_FUNCTION Stepping<Count> walk_cursor(std::byte* first) const {
    return {first + walk_offset(), walk_lanes() * word};
  }

  const Words& words_;
};

}  // namespace layout::detail::teams
