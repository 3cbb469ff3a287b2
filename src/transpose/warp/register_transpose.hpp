#pragma once
// C2R and R2C on a matrix held in a warp's registers: register i of lane j is element (i, j). Every
// register index is a compile-time constant, so nothing goes through memory.
//
// A `Warp` offers lane(), and shuffle(value, source), which all lanes call together and which
// returns the value that lane `source` passed.

#include <layout/transpose/base/portable.hpp>

#include <cstdint>
#include <utility>

namespace layout::detail::warp {

inline constexpr unsigned lanes = 32;

/// One lane's column.
template <unsigned Words>
struct Registers {
  std::uint32_t word[Words];
};

/// The formulas of teams/kernels/formulas.hpp for m x 32, where every divisor is a constant.
template <unsigned m>
struct Formulas {
  static constexpr unsigned n = lanes;
  static constexpr unsigned c = common_divisor(m, n);
  static constexpr unsigned a = m / c;
  static constexpr unsigned b = n / c;

  /// b is a power of two up to 32, and the eighth power of any odd number is 1 modulo 32.
  static constexpr unsigned a_inverse = (a * a * a % b) * (a * a * a % b) * a % b;

  LAYOUT_FUNCTION static constexpr unsigned row_target(unsigned i, unsigned j) {
    return ((i + j / b) % m + j * m) % n;
  }

  LAYOUT_FUNCTION static constexpr unsigned row_source(unsigned i, unsigned j) {
    const unsigned f = j + i * (n - 1) + (i + c > m + j % c ? m : 0);
    return f / c * a_inverse % b + f % c * b;
  }

  template <unsigned i>
  static constexpr unsigned ordered_row_source = (i * n - i / a) % m;
};

/// Rotates the column by `amount`, which is below `Bound` and differs between lanes. Each bit of it
/// selects a fixed rotation, as in a barrel shifter, so lanes never diverge.
template <bool Backwards, unsigned Bound, unsigned Bit = 1, unsigned Words>
LAYOUT_FUNCTION void rotate(Registers<Words>& column, unsigned amount) {
  if constexpr (Bit < Bound) {
    const Registers<Words> before = column;
    const bool turns = (amount & Bit) != 0;
    LAYOUT_UNROLL
    for (unsigned i = 0; i < Words; ++i) {
      const std::uint32_t kept = before.word[i];
      const std::uint32_t turned = before.word[(i + (Backwards ? Words - Bit : Bit)) % Words];
      column.word[i] = turns ? turned : kept;
    }
    rotate<Backwards, Bound, 2 * Bit>(column, amount);
  }
}

/// The row order is the same in every lane, so it only renames registers.
template <bool Backwards, unsigned... Row>
LAYOUT_FUNCTION void rename(Registers<sizeof...(Row)>& column,
                            std::integer_sequence<unsigned, Row...> /*rows*/) {
  using F = Formulas<sizeof...(Row)>;
  const Registers<sizeof...(Row)> before = column;
  if constexpr (Backwards) {
    ((column.word[F::template ordered_row_source<Row>] = before.word[Row]), ...);
  } else {
    ((column.word[Row] = before.word[F::template ordered_row_source<Row>]), ...);
  }
}

/// C2R. Before, each lane holds one structure. After, register i of lane j holds word 32 * i + j of
/// the 32 structures, ready for coalesced stores.
template <class Warp, unsigned Words>
LAYOUT_FUNCTION void structures_to_rows(const Warp& warp, Registers<Words>& column) {
  using F = Formulas<Words>;
  const unsigned lane = warp.lane();
  if constexpr (Words > 1) {
    rotate<false, F::c>(column, lane / F::b);
    LAYOUT_UNROLL
    for (unsigned i = 0; i < Words; ++i) {
      column.word[i] = warp.shuffle(column.word[i], F::row_source(i, lane));
    }
    rotate<false, Words>(column, lane % Words);
    rename<false>(column, std::make_integer_sequence<unsigned, Words>());
  }
}

/// R2C, its inverse.
template <class Warp, unsigned Words>
LAYOUT_FUNCTION void rows_to_structures(const Warp& warp, Registers<Words>& column) {
  using F = Formulas<Words>;
  const unsigned lane = warp.lane();
  if constexpr (Words > 1) {
    rename<true>(column, std::make_integer_sequence<unsigned, Words>());
    rotate<true, Words>(column, lane % Words);
    LAYOUT_UNROLL
    for (unsigned i = 0; i < Words; ++i) {
      column.word[i] = warp.shuffle(column.word[i], F::row_target(i, lane));
    }
    rotate<true, F::c>(column, lane / F::b);
  }
}

}  // namespace layout::detail::warp
