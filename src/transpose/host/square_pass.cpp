#include <layout/transpose/host/simd.hpp>
#include <layout/transpose/host/square_pass.hpp>

#include <algorithm>

namespace layout::detail::host {
namespace {

/// Walks the tiles on and above the diagonal, row by row and matrix by matrix.
class PairCursor {
 public:
  PairCursor(const Squares& squares, Index edge, std::byte* data, Index pair)
      : squares_(squares), edge_(edge), tiles_(ceil_div(squares.extent, edge)), data_(data) {
    const Index pairs = tiles_ * (tiles_ + 1) / 2;
    matrix_ = pair / pairs;
    for (pair %= pairs; pair >= tiles_ - row_; ++row_) pair -= tiles_ - row_;
    col_ = row_ + pair;
  }

  void advance() {
    if (++col_ < tiles_) return;
    if (++row_ == tiles_) {
      row_ = 0;
      ++matrix_;
    }
    col_ = row_;
  }

  bool on_diagonal() const { return row_ == col_; }
  Region upper() const { return tile(row_, col_); }
  Region lower() const { return tile(col_, row_); }

 private:
  Index size(Index tile) const { return std::min(edge_, squares_.extent - tile * edge_); }

  Region tile(Index row, Index col) const {
    const auto [batch, extent, between, bytes] = squares_;
    const Index pitch = between * extent * bytes;
    const Index origin = matrix_ / between * extent * pitch + matrix_ % between * extent * bytes;
    return {{data_ + origin + (row * pitch + col * bytes) * edge_, pitch},
            size(row),
            size(col) * bytes};
  }

  Squares squares_;
  Index edge_;
  Index tiles_;
  std::byte* data_;
  Index matrix_ = 0;
  Index row_ = 0;
  Index col_ = 0;
};

Index scratch_tile_bytes(Index edge, Index element_bytes) {
  return whole_lines(edge * padded_pitch(edge * element_bytes));
}

}  // namespace

Index SquarePass::workspace_bytes(Index tile_edge, Index element_bytes, int workers) {
  return workers * (2 * scratch_tile_bytes(tile_edge, element_bytes));
}

Index SquarePass::tile_pairs(const Squares& squares, Index tile_edge) {
  const Index tiles = ceil_div(squares.extent, tile_edge);
  return squares.batch * squares.between * (tiles * (tiles + 1) / 2);
}

Index SquarePass::workspace_bytes() const {
  return workspace_bytes(edge_, squares_.element_bytes, workers_);
}

void SquarePass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const Index bytes = squares_.element_bytes;
  workers.run("layout::squares", workers_, [&](int worker) {
    const Rows first{workspace + workspace_bytes(edge_, bytes, worker),
                     padded_pitch(edge_ * bytes)};
    const Rows second{first.base + scratch_tile_bytes(edge_, bytes), first.pitch};
    const Range mine = share(tile_pairs(squares_, edge_), worker, workers_);
    PairCursor next(squares_, edge_, data, mine.begin);
    for (Index index = mine.begin; index < mine.end; ++index) {
      const PairCursor pair = next;
      next.advance();
      const bool more = index + 1 < mine.end;
      const Region upper = pair.upper();
      const Region lower = pair.lower();
      Lookahead lookahead(more ? next.upper() : Region{});
      copy_transposed({upper.rows, first, upper.count, lower.count, bytes}, lookahead);
      if (!pair.on_diagonal()) {
        copy_transposed({lower.rows, second, lower.count, upper.count, bytes}, lookahead);
        lookahead = Lookahead(more ? next.lower() : Region{});
        copy_rows({second, upper.count, upper.bytes}, upper.rows, lookahead);
      }
      copy_rows({first, lower.count, lower.bytes}, lower.rows, lookahead);
    }
  });
}

std::string SquarePass::describe() const {
  return "swap the tiles of " + std::to_string(squares_.batch * squares_.between) + " x " +
         std::to_string(squares_.extent) + " x " + std::to_string(squares_.extent) +
         " elements of " + std::to_string(squares_.element_bytes) + " bytes, " +
         std::to_string(edge_) + " a side\n";
}

}  // namespace layout::detail::host
