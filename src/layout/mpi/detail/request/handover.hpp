#pragma once
// What one rank sends, keeps and receives. Plain integers: no MPI and no memory.
//
// Two ranks hold the rows of a 4 x 4 array, and are to hold its columns:
//
//   before   0 0 0 0    after   0 0 1 1    pieces   a a b b    Rank 0 keeps a, sends b and
//            0 0 0 0            0 0 1 1             a a b b    receives c. Its source side is
//            1 1 1 1            0 0 1 1             c c d d    {b, a}, and its destination side
//            1 1 1 1            0 0 1 1             c c d d    is {c, a}.
//
// A box that wraps can meet another more than once. On a periodic axis of 8, the box of 7 indices
// from 6 stands for 6 7 0 1 2 3 4, and shares two pieces with the box 4 5 6 7: {6, 7} and {4}.

#include <layout/mpi/detail/request/index_box.hpp>

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// A rank's number in its communicator, and how many there are.
struct Membership {
  int rank;
  int ranks;
};

/// Indices that one rank's old box shares with one rank's new box. It is never empty.
struct Piece {
  /// The batch of a piece that stays on its rank.
  static constexpr int kept = batches_per_phase;

  /// It lies inside its side's box, so past the array's end where that wraps.
  IndexBox box;
  Index bytes;
  /// Of all the pieces that its side lists before it.
  Index bytes_before;
  int peer;
  /// When in each phase it travels. All pieces between two ranks, either way, have the same one.
  int batch;
};

/// A rank's box before or after, as the pieces that leave it or fill it.
struct Side {
  IndexBox box;
  /// By batch and then by peer. Both ends list the pieces of a pair of ranks in the same order.
  std::vector<Piece> pieces;
  /// The first so many pieces travel. The others are kept.
  std::size_t travelling = 0;
};

struct Handover {
  using BoxOf = std::function<IndexBox(int rank)>;

  /// `period` has the extents of the whole array.
  Handover(Membership member, const BoxOf& before, const BoxOf& after, const Coordinates& period,
           Index bytes_each);

  /// Makes the kept pieces travel too, as messages from the rank to itself.
  void keep_nothing();
  /// Puts all pieces that travel in the first batch. Either every rank does this, or none.
  void use_one_batch();

  bool has_messages() const { return source.travelling + destination.travelling > 0; }
  Index bytes_of(const Side& side) const { return side.box.volume() * element_bytes; }
  Index capacity_bytes() const { return std::max(bytes_of(source), bytes_of(destination)); }
  /// The memory of the lists of pieces.
  Index list_bytes() const;
  /// The other ranks that it sends to or receives from, in rising order.
  std::vector<int> peers() const;
  /// One line.
  std::string describe() const;

  int rank;
  Side source;
  Side destination;
  Index element_bytes;
  bool one_batch = false;
};

}  // namespace layout::mpi::detail
