#include <layout/transpose/host/passes/tiles/square_pass.hpp>
#include <layout/transpose/host/simd/simd.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <numeric>

namespace layout::detail::host {
namespace {

/// Walks the tiles on and above the diagonal, matrix by matrix. It takes a band of rows at a time,
/// column by column, so that neighbours below the diagonal, which share pages, follow each other.
class PairCursor {
 public:
  PairCursor(const SquareBlocks& squares, Index edge, std::byte* data, Index pair)
      : squares_(squares), edge_(edge), tiles_(ceil_div(squares.side, edge)), data_(data) {
    const Index pairs = tiles_ * (tiles_ + 1) / 2;
    start_matrix(pair / pairs);
    for (pair %= pairs; pair >= pairs_in_band(); band_ += height()) pair -= pairs_in_band();
    row_ = col_ = band_;
    for (; pair > 0; --pair) advance();
  }

  void advance() {
    if (++row_ <= col_ && row_ < band_ + height()) return;
    if (++col_ == tiles_) {
      band_ = (band_ + height()) % tiles_;
      if (band_ == 0) start_matrix(matrix_ + 1);
      col_ = band_;
    }
    row_ = band_;
  }

  bool on_diagonal() const { return row_ == col_; }
  Region upper() const { return tile(row_, col_); }
  Region lower() const { return tile(col_, row_); }

 private:
  void start_matrix(Index matrix) {
    matrix_ = matrix;
    origin_ = offset_of_run(squares_.batch, matrix);
  }

  Index height() const { return std::min(tuning::square_band, tiles_ - band_); }
  Index pairs_in_band() const {
    return height() * (tiles_ - band_) - height() * (height() - 1) / 2;
  }
  Index size(Index tile) const { return std::min(edge_, squares_.side - tile * edge_); }

  Region tile(Index row, Index col) const {
    const Index bytes = squares_.col_stride;
    const Index pitch = squares_.row_stride;
    return {{data_ + origin_ + (row * pitch + col * bytes) * edge_, pitch},
            size(row),
            size(col) * bytes};
  }

  SquareBlocks squares_;
  Index edge_;
  Index tiles_;
  std::byte* data_;
  Index matrix_ = 0;
  Index origin_ = 0;
  Index band_ = 0;
  Index row_ = 0;
  Index col_ = 0;
};

Index bytes_of_squares(const SquareBlocks& squares) {
  return squares.batch.count() * squares.side * squares.side * squares.batch.run_bytes;
}

}  // namespace

Index tile_edge(Index tile_bytes, Index element_bytes) {
  const Index elements = tile_bytes / element_bytes;
  Index edge = 0;
  for (Index bit = Index{1} << 15; bit > 0; bit /= 2) {
    if ((edge + bit) * (edge + bit) <= elements) edge += bit;
  }
  const Index per_line = cache_line / std::gcd(cache_line, element_bytes);
  return edge >= per_line ? edge - edge % per_line : edge;
}

Index even_edge(Index side, Index most, Index element_bytes) {
  const Index per_line = std::max<Index>(cache_line / element_bytes, 1);
  return round_up(ceil_div(side, ceil_div(side, most)), per_line);
}

SquarePass::SquarePass(const SquareBlocks& squares, Index tile_edge, int workers)
    : squares_(squares),
      edge_(tile_edge),
      workers_(workers),
      // Prefetches would also fetch any gaps between the elements.
      prefetches_(squares.col_stride == squares.batch.run_bytes &&
                  bytes_of_squares(squares) > tuning::cached_squares_bytes()) {}

Index SquarePass::tile_pairs(const SquareBlocks& squares, Index tile_edge) {
  const Index tiles = ceil_div(squares.side, tile_edge);
  return squares.batch.count() * (tiles * (tiles + 1) / 2);
}

void SquarePass::run(const Workers& workers, std::byte* data, std::byte* /*workspace*/) const {
  workers.run("layout::squares", workers_, [&](int worker) {
    const Range mine = share(tile_pairs(squares_, edge_), worker, workers_);
    PairCursor next(squares_, edge_, data, mine.begin);
    for (Index index = mine.begin; index < mine.end; ++index) {
      const Region upper = next.upper();
      const Region lower = next.lower();
      const bool diagonal = next.on_diagonal();
      const bool last = index + 1 == mine.end;
      if (!last) next.advance();
      Lookahead lookahead;
      if (prefetches_) {
        // All of a lower tile is needed at once, an upper one row by row.
        const RowQueue rest{diagonal ? Region{} : upper};
        const RowQueue next_upper{last || next.on_diagonal() ? Region{} : next.upper()};
        lookahead = {Lookahead::once,
                     rest.tail(tuning::square_lead),
                     {last ? Region{} : next.lower()},
                     next_upper.head(tuning::square_lead)};
      }
      TilePair pair{{upper.rows, upper.rows},
                    {lower.rows, lower.rows},
                    upper.count,
                    lower.count,
                    squares_.batch.run_bytes,
                    diagonal};
      pair.gap_bytes = squares_.col_stride - pair.element_bytes;
      kernels()->swap_transposed(pair, lookahead);
      fusion_.convert(upper);
      if (!diagonal) fusion_.convert(lower);
    }
    fusion_.convert_rest(data, bytes_of_squares(squares_), worker, workers_);
  });
}

bool SquarePass::absorb(const Fusion& fusion) {
  if (squares_.col_stride != squares_.batch.run_bytes) return false;
  fusion_ = fusion;
  return true;
}

std::string SquarePass::describe() const {
  return "swap the tiles of " + std::to_string(squares_.batch.count()) + " x " +
         std::to_string(squares_.side) + " x " + std::to_string(squares_.side) + " elements of " +
         std::to_string(squares_.batch.run_bytes) + " bytes, " + std::to_string(edge_) +
         " a side\n";
}

}  // namespace layout::detail::host
