#pragma once

#include <layout/mpi/detail/request/index_box.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>

namespace layout::mpi::detail {

/// A copy of `count` runs of `run` bytes, by their offsets.
struct RunCopy {
  Index to;
  Index from;
  Index run;
  Index count;
  Index to_pitch;
  Index from_pitch;

  void skip(Index runs) {
    to += runs * to_pitch;
    from += runs * from_pitch;
    count -= runs;
  }
};

/// Where the bytes of a piece lie. A byte's *position* counts through the piece alone, and its
/// *offset* through the memory around it. For the right half of a box of 2 x 4 bytes:
///
///   offset     0 1 2 3 4 5 6 7
///   position   . . 0 1 . . 2 3
class Placement {
 public:
  /// The byte at position 0 is at `offset`, which may be negative, and the others follow it.
  explicit Placement(Index offset = 0) : offset_(offset) {}
  /// `part` is not empty, and lies in `whole`, which is stored without gaps.
  Placement(const IndexBox& part, const IndexBox& whole, Index element_bytes);

  /// How many of the part's bytes lie below an offset.
  Index bytes_below(Index offset) const;

  /// Calls `visit` with each RunCopy that takes these positions from one placement to the other.
  template <class Visit>
  friend void for_each_runs(const Placement& to, const Placement& from, Range positions,
                            const Visit& visit) {
    for (Index at = positions.begin; at < positions.end;) {
      const Stretch target = to.stretch_at(at);
      const Stretch origin = from.stretch_at(at);
      const Index run = std::min({target.bytes, origin.bytes, positions.end - at});
      const Stretch written = target.in_runs_of(run);
      const Stretch read = origin.in_runs_of(run);
      const Index count = std::min({written.runs, read.runs, (positions.end - at) / run});
      visit(RunCopy{written.offset, read.offset, run, count, written.pitch, read.pitch});
      at += run * count;
    }
  }

 private:
  /// Runs of equal length at equal distances.
  struct Stretch {
    Index offset;
    Index bytes;
    Index runs;
    Index pitch;

    Stretch in_runs_of(Index run) const {
      return run == bytes ? *this : Stretch{offset, run, bytes / run, run};
    }
  };

  Stretch stretch_at(Index position) const;

  Index offset_ = 0;
  Index run_ = std::numeric_limits<Index>::max();
  /// The axes along which runs repeat. Here the first counts fastest.
  std::size_t rank_ = 0;
  Coordinates extents_{};
  Coordinates strides_{};
};

/// Cuts a copy so that no part of it crosses a border on either side. `to_room(offset)` and
/// `from_room(offset)` give the bytes from an offset to the next border. No part has more than
/// `most_bytes`.
template <class ToRoom, class FromRoom, class Visit>
void cut_at_borders(RunCopy copy, const ToRoom& to_room, const FromRoom& from_room,
                    Index most_bytes, const Visit& visit) {
  while (copy.count > 0) {
    const Index to_spare = to_room(copy.to) - copy.run;
    const Index from_spare = from_room(copy.from) - copy.run;
    if (to_spare >= 0 && from_spare >= 0 && copy.run <= most_bytes) {
      RunCopy part = copy;
      part.count = std::min({copy.count, to_spare / copy.to_pitch + 1,
                             from_spare / copy.from_pitch + 1, most_bytes / copy.run});
      visit(part);
      copy.skip(part.count);
      continue;
    }
    for (Index done = 0; done < copy.run;) {
      const Index to = copy.to + done;
      const Index from = copy.from + done;
      const Index bytes = std::min({copy.run - done, to_room(to), from_room(from), most_bytes});
      visit(RunCopy{to, from, bytes, 1, bytes, bytes});
      done += bytes;
    }
    copy.skip(1);
  }
}

}  // namespace layout::mpi::detail
