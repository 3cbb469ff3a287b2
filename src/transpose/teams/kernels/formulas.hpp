#pragma once
// The index formulas of Catanzaro, Keller and Garland, "A Decomposition for In-place Matrix
// Transposition" (PPoPP 2014), in their letters: a row-major m x n matrix, row i, column j,
// c = gcd(m, n), a = m / c and b = n / c.
//
// C2R rotates column j by j / b, shuffles each row, and shuffles each column. The column shuffle is
// a rotation of column j by j, then one order for all rows. R2C undoes the three in reverse.
// A 2 x 4 matrix becomes the 4 x 2 matrix in the same memory:
//
//   0 1 2 3   rotation   0 1 6 7   rows   0 6 1 7   columns   0 4 1 5
//   4 5 6 7      ->      4 5 2 3    ->    2 4 3 5     ->      2 6 3 7

#include <layout/transpose/teams/kernels/blocks.hpp>

#include <utility>

namespace layout::detail::teams {

/// The x in [0, modulus) with x * value % modulus == 1 % modulus, for coprime arguments.
inline Index modular_inverse(Index value, Index modulus) {
  Index factor = 0;
  Index next_factor = 1;
  for (Index rest = modulus, next = value % modulus; next != 0;) {
    factor = std::exchange(next_factor, factor - rest / next * next_factor);
    rest = std::exchange(next, rest % next);
  }
  return factor < 0 ? factor + modulus : factor;
}

/// No value exceeds m * n + 2 * (m + n), but for one product under b * b in row_source() and one
/// under a * a in ordered_row_target(). The planner picks `U` by those bounds.
template <class U>
struct Formulas {
  Divisor<U> m, n, c, a, b;
  U a_inverse, b_inverse;

  explicit Formulas(const MatrixPass& pass)
      : Formulas(pass.rows, pass.cols, common_divisor(pass.rows, pass.cols)) {}

  /// How far a stage rotates column j, before reduction modulo m.
  LAYOUT_FUNCTION U rotation(Stage stage, U j) const {
    return stage == Stage::rotation ? j / b : j;
  }

  /// (i + turn) % m, where both are below m.
  LAYOUT_FUNCTION U turned(U i, U turn) const {
    return i + turn < m.value() ? i + turn : i + turn - m.value();
  }

  /// What a panel of columns rotates by as a whole: the least of their amounts, so that the fine
  /// rotation only ever draws on later rows.
  LAYOUT_FUNCTION U panel_turn(Stage stage, bool inverse, U left, U width) const {
    const U turn = rotation(stage, inverse ? left + width - 1 : left) % m;
    return inverse && turn != 0 ? m.value() - turn : turn;
  }

  /// k -> the column to which the row shuffle sends element k of a segment of row i. A row has c
  /// segments of b elements; the first rotation moves each as a whole.
  LAYOUT_FUNCTION auto segment_targets(U i, U segment) const {
    return n.progression((i + segment) % m, m.value());
  }

  /// The column to which the row shuffle sends (i, j).
  LAYOUT_FUNCTION U row_target(U i, U j) const { return ((i + j / b) % m + j * m.value()) % n; }

  /// The column from which the row shuffle fills (i, j).
  LAYOUT_FUNCTION U row_source(U i, U j) const {
    const U f = j + i * (n.value() - 1) + (i + c.value() > m.value() + j % c ? m.value() : 0);
    return f / c % b * a_inverse % b + f % c * b.value();
  }

  /// The row from which the row order fills row i.
  LAYOUT_FUNCTION U ordered_row_source(U i) const { return (i * n.value() - i / a) % m; }

  /// The row to which the row order sends row i.
  LAYOUT_FUNCTION U ordered_row_target(U i) const {
    return (c.value() - 1 + i) / c % a * b_inverse % a + (c.value() - 1) * i % c * a.value();
  }

  /// The row from which a column stage, or its inverse, fills (i, j).
  LAYOUT_FUNCTION U column_source(Stage stage, bool inverse, U i, U j) const {
    const U turn = rotation(stage, j) % m;
    if (stage == Stage::rotation) return (i + (inverse ? m.value() - turn : turn)) % m;
    return inverse ? ordered_row_target((i + m.value() - turn) % m)
                   : (ordered_row_source(i) + turn) % m;
  }

 private:
  Formulas(Index rows, Index cols, Index gcd)
      : m(rows),
        n(cols),
        c(gcd),
        a(rows / gcd),
        b(cols / gcd),
        a_inverse(static_cast<U>(modular_inverse(rows / gcd, cols / gcd))),
        b_inverse(static_cast<U>(modular_inverse(cols / gcd, rows / gcd))) {}
};

}  // namespace layout::detail::teams
