#pragma once
// What one rank sends, keeps and receives. Plain integers: no MPI and no memory.

#include <layout/mpi/detail/index_box.hpp>
#include <layout/mpi/detail/tuning.hpp>
#include <layout/transpose/base/workers.hpp>

#include <functional>
#include <string>
#include <vector>

namespace layout::mpi::detail {

using layout::detail::ceil_div;
using layout::detail::IndexBox;
using layout::detail::Range;
using layout::detail::round_up;

struct Place {
  int rank;
  int ranks;
};

/// What one rank's old box shares with one rank's new box. It is never empty.
struct Piece {
  /// The batch of a piece that stays on its rank.
  static constexpr int kept = batches_per_phase;

  IndexBox box;
  Index bytes;
  /// Of all the pieces that its side lists before it.
  Index bytes_before;
  int peer;
  /// When in each phase it travels. Both of its ranks work out the same number.
  int batch;
};

/// A rank's box before or after, as the pieces that leave it or fill it.
struct Side {
  IndexBox box;
  /// By rising batch, so the one that is kept comes last.
  std::vector<Piece> pieces;

  const Piece* kept() const {
    return !pieces.empty() && pieces.back().batch == Piece::kept ? &pieces.back() : nullptr;
  }
  Index messages() const { return static_cast<Index>(pieces.size()) - (kept() ? 1 : 0); }
};

struct Handover {
  using BoxOf = std::function<IndexBox(int rank)>;

  /// With `trade_places`, two ranks' pieces for each other have one shape, and travel in one batch.
  Handover(Place place, const BoxOf& before, const BoxOf& after, Index bytes_each,
           bool trade_places = false);

  Index bytes_of(const Side& side) const { return side.box.volume() * element_bytes; }
  Index capacity_bytes() const { return std::max(bytes_of(source), bytes_of(destination)); }
  /// The memory of the lists of pieces.
  Index list_bytes() const;
  /// The other ranks that it sends to or receives from, in rising order.
  std::vector<int> peers() const;
  /// One line.
  std::string describe() const;

  Side source;
  Side destination;
  Index element_bytes;
  /// Each arriving piece takes the place of the one that goes the other way.
  bool trades;
};

/// floor(total * part / parts) without the product, for parts below 2^31.
constexpr Index portion(Index total, Index part, Index parts) {
  return total / parts * part + total % parts * part / parts;
}

/// The positions of a piece that move in one of several phases, when it advances at an even pace.
/// It is cut at words that divide its rows, so pieces with as many rows are in the same row.
Range share_of(const Piece& piece, Index element_bytes, Index phase, Index phases);

}  // namespace layout::mpi::detail
