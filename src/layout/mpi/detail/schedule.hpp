#pragma once
// What is sent when. Plain integers: no MPI and no memory.

#include <layout/mpi/options.hpp>
#include <layout/transpose/base/step.hpp>

#include <array>
#include <vector>

namespace layout::mpi::detail {

using layout::detail::ceil_div;
using layout::detail::Index;

/// A row-major matrix of bytes. Rank r holds the r-th band of rows before the exchange and the r-th
/// band of columns after it, both row-major. Block (r, s) is where the two cross: r sends it to s.
class Blocks {
 public:
  /// Each list has the start of every band, then the end of the last.
  Blocks(std::vector<Index> row_starts, std::vector<Index> column_starts);

  int ranks() const { return static_cast<int>(row_starts_.size()) - 1; }
  Index first_row(int rank) const { return row_starts_[static_cast<std::size_t>(rank)]; }
  Index first_column(int rank) const { return column_starts_[static_cast<std::size_t>(rank)]; }
  Index rows(int rank) const { return first_row(rank + 1) - first_row(rank); }
  Index width(int rank) const { return first_column(rank + 1) - first_column(rank); }
  Index pitch() const { return column_starts_.back(); }
  Index bytes(int sender, int receiver) const { return rows(sender) * width(receiver); }
  Index bytes_before(int rank) const { return rows(rank) * pitch(); }
  Index bytes_after(int rank) const { return row_starts_.back() * width(rank); }
  /// The largest block that the rank sends, keeps or receives.
  Index largest(int rank) const;
  /// A power of two that divides every width. Blocks are cut at its multiples only.
  Index word() const { return word_; }
  /// All blocks have one shape, with long rows. Each then takes the place of the block that goes
  /// the other way, and a rank ends with its rows in the order [row][sender][width].
  bool trade_places() const { return trade_places_; }

 private:
  std::vector<Index> row_starts_;
  std::vector<Index> column_starts_;
  Index word_;
  bool trade_places_;
};

/// A half-open range of bytes.
struct Range {
  Index begin;
  Index end;

  Index size() const { return end - begin; }
};

/// The same `run` bytes of each row of a block, from byte `first` of the row on.
struct Part {
  Index first;
  Index run;
  Range bytes;   ///< Counted row by row through those runs alone.
  Index stored;  ///< Where the first of them goes.
};

/// The ranks that one rank sends to and receives from at the same time.
struct Partners {
  int receiver;
  int sender;
};

/// One rank's timetable. In each of K phases every block advances by 1/K of its size, so a rank
/// always holds a weighted mean of its two slabs, however uneven the split. Within a phase, rank r
/// sends to r + s and receives from r - s for s = 1, 2, ..., a few such steps to a batch. When
/// blocks trade places, the ranks pair off at each step instead.
class Schedule {
 public:
  /// The last `apart` bytes of each row of the result are stored after all the others.
  Schedule(const Blocks& blocks, int rank, Index phases, Index apart = 0);

  const Blocks& blocks() const { return *blocks_; }
  int rank() const { return rank_; }
  Index phases() const { return phases_; }
  Index apart() const { return apart_; }

  /// The bytes of a block, counted row by row, that travel in a phase.
  Range piece(int sender, int receiver, Index phase) const;
  /// The bytes of this rank's result, counted row by row, that it gets in a phase.
  Range destination(int sender, Index phase) const;
  /// Where it stores those: the starts of the rows, and the ends that are kept apart.
  std::array<Part, 2> parts(int sender, Index phase) const;
  /// How many of this rank's rows have left entirely by the end of a phase.
  Index rows_sent(Index phase) const;

  /// The batches of one phase.
  int batches() const;
  int steps_per_batch() const { return steps_per_batch_; }
  template <class Visit>
  void for_each_step(int batch, const Visit& visit) const {
    const int first = batch * steps_per_batch_;
    for (int step = first; step < first + steps_per_batch_ && step < steps(); ++step) {
      if (const Partners pair = partners(step); pair.sender != rank_) visit(pair);
    }
  }

  /// Room for all that one batch sends, or receives, whichever is more.
  Index batch_bytes() const;
  Traffic traffic() const;

 private:
  int steps() const;
  /// The rank itself, at a step that it sits out.
  Partners partners(int step) const;

  const Blocks* blocks_;
  int rank_;
  Index phases_;
  Index apart_;
  int steps_per_batch_;
};

}  // namespace layout::mpi::detail
