#pragma once
// Runs a CopyLaunch on the tile or the run kernel. The slide route gives them arrays whose
// addresses are not linear, which costs a few multiplications a word.

#include <layout/transpose/teams/copy_launch.hpp>
#include <layout/transpose/teams/kernels/blocks.hpp>

#include <utility>

namespace layout::detail::teams {

/// Stands on the right of /, for a divisor of at least 2 and a dividend below 2^31. It multiplies
/// by 2^(31 + bits) / divisor, rounded up, where 2^bits is the least power that reaches the
/// divisor. SmallDivisor is not exact so far, and Divisor takes twice the instructions.
class PositionDivisor {
 public:
  explicit PositionDivisor(Index value = 2)
      : shift_(bits_for(value) - 1),
        factor_(static_cast<Count>(((Size{1} << (32 + shift_)) - 1) / to_size(value) + 1)) {}

  LAYOUT_FUNCTION friend Count operator/(Count dividend, const PositionDivisor& by) {
#ifdef __CUDA_ARCH__
    return __umulhi(dividend, by.factor_) >> by.shift_;
#else
    return static_cast<Count>(Size{dividend} * by.factor_ >> 32U) >> by.shift_;
#endif
  }

 private:
  Count shift_, factor_;
};

/// offset_in, for a device.
struct PlaceAddresses {
  std::byte* first;
  PositionDivisor run, lap;
  Count gap, skipped;

  PlaceAddresses(std::byte* start, const Places& places)
      : first(start),
        run(places.run),
        lap(places.lap),
        gap(static_cast<Count>((places.count - 1) * places.run)),
        skipped(static_cast<Count>(places.skipped)) {
    // Most places have one kind of gap.
    if (places.lap == places.run) gap += std::exchange(skipped, 0);
    if (places.lap == places.size) skipped = 0;
  }

  /// `ahead` bytes past a position, but for those that are skipped.
  LAYOUT_FUNCTION std::byte* near(Count position, Count ahead) const {
    return first + (position + ahead) + Size{position / run} * gap;
  }

  LAYOUT_FUNCTION std::byte* at(Count position, Count ahead = 0) const {
    return near(position, ahead + position / lap * skipped);
  }
};

/// An array whose offsets go through a `Map`.
template <class Map>
struct Mapped {
  Map map;
  Size offset;

  LAYOUT_FUNCTION Mapped operator+(Size more) const { return {map, offset + more}; }

  template <class Body>
  LAYOUT_FUNCTION friend void with_cursor(const Mapped& array, Size step, const Strip& strip,
                                          const Body& body) {
    array.map.with_cursor(array.offset, step, strip, body);
  }
};

/// One place, whose end wraps round to its start.
class OnePlace {
 public:
  OnePlace(std::byte* first, const Places& places)
      : place_(first, places), size_(static_cast<Count>(places.size)) {}

  template <class Body>
  LAYOUT_FUNCTION void with_cursor(Size offset, Size stride, const Strip& strip,
                                   const Body& body) const {
    const auto step = static_cast<Count>(stride);
    const auto wrapped = [&](Count position) { return lesser(position, position - size_); };
    Count next = wrapped(static_cast<Count>(offset));
    // Nearly every strip ends before the place does, and then a word takes half the instructions.
    const Size reach = Size{step} * static_cast<Count>(strip.end - 1);
    if (place_.skipped == 0 && reach < Size{size_ - next} * static_cast<Count>(strip.step)) {
      body([&] { return place_.near((next += step) - step, 0); });
    } else {
      body([&] { return place_.at(wrapped((next += step) - step)); });
    }
  }

 private:
  PlaceAddresses place_;
  Count size_;
};

/// The places of all groups. The index of an offset is a group, and its bytes are a position.
class AllPlaces {
 public:
  AllPlaces(std::byte* first, const Places& places)
      : place_(first, places),
        run_(static_cast<Count>(places.run)),
        last_(static_cast<Count>(places.count - 1)),
        back_(static_cast<Count>(places.back)) {}

  template <class Body>
  LAYOUT_FUNCTION void with_cursor(Size offset, Size step, const Strip& /*strip*/,
                                   const Body& body) const {
    auto position = static_cast<Count>(IndexedOffset::unpacked(offset).bytes);
    Count number = IndexedOffset::unpacked(offset).index - back_;
    body([&] {
      std::byte* const now = place_.at(position, lesser(number, last_) * run_);
      // Unpacked outside the cursor, the step costs each strip two more instructions.
      position += static_cast<Count>(IndexedOffset::unpacked(step).bytes);
      number += IndexedOffset::unpacked(step).index;
      return now;
    });
  }

 private:
  PlaceAddresses place_;
  Count run_, last_, back_;
};

/// The destination, where the index of an offset is a cell. That is taken apart into its axes once
/// for a strip, so no strip may go along it.
class InCells {
 public:
  InCells(std::byte* first, const Cells& cells) : first_(first), rank_(cells.rank) {
    for (int axis = 0; axis < rank_; ++axis) {
      extents_[axis] = PositionDivisor(cells.extents[axis]);
      // A step along an axis undoes all steps along the one before.
      const Index undone =
          axis > 0 ? cells.extents[axis - 1] * cells.strides[axis - 1] : cells.ordering_bytes;
      strides_[axis] = to_size(cells.strides[axis] - undone);
    }
  }

  template <class Body>
  LAYOUT_FUNCTION void with_cursor(Size offset, Size step, const Strip& /*strip*/,
                                   const Body& body) const {
    Count cell = IndexedOffset::unpacked(offset).index;
    offset = IndexedOffset::unpacked(offset).bytes;
    LAYOUT_UNROLL
    for (int axis = 0; axis < cell_rank; ++axis) {
      // With a break here, hipcc keeps the arrays in private memory.
      if (axis < rank_) {
        offset += cell * strides_[axis];
        cell = cell / extents_[axis];
      }
    }
    body(Stepping<Size>{first_ + offset, step});
  }

 private:
  std::byte* first_;
  int rank_;
  PositionDivisor extents_[cell_rank];
  Size strides_[cell_rank] = {};
};

/// Each word size costs seconds of a build, so the rarer direction moves 2-byte words as bytes.
template <bool Back>
inline constexpr unsigned mapped_words = Back ? 1 | 4 | 8 : 1 | 2 | 4 | 8;

template <bool Back, class Visitor>
void visit_mapped_copy(const CopyLaunch& copy, const Pass& pass, Index word, std::byte* to,
                       std::byte* from, const Visitor& visitor) {
  with_word<mapped_words<Back>>(word, [&](auto type) {
    using W = decltype(type);
    const TilePlan plan = tiles_of(copy, tile_limits(pass), sizeof(W));
    if (copy.kind == CopyLaunch::Kind::to_place) {
      const Mapped<OnePlace> target{{to, copy.places}, to_size(copy.to.first)};
      return visitor(TileCopy<W, Mapped<OnePlace>, std::byte*, Back>(plan, target, from));
    }
    using To = Mapped<InCells>;
    using From = Mapped<AllPlaces>;
    const To target{{to, copy.cells}, to_size(copy.to.first)};
    const From source{{from, copy.places}, to_size(copy.from.first)};
    if (copy.has_long_runs) return visitor(DirectCopy<W, To, From, Back>(plan, target, source));
    visitor(TileCopy<W, To, From, Back>(plan, target, source));
  });
}

/// Calls `visitor` with the kernel of a launch whose pass consists of copies.
template <class Visitor>
void visit_copy_launch(const CopyListPass& pass, const Launch& launch, const Visitor& visitor) {
  CopyLaunch copy = pass.copy(pass.inverse ? pass.launches - 1 - launch.number : launch.number);
  std::byte* from = (copy.from.in_workspace ? launch.shared : launch.data) + copy.from.base;
  std::byte* to = (copy.to.in_workspace ? launch.shared : launch.data) + copy.to.base;
  const Index word = word_of(copy, launch.data);
  if (copy.kind == CopyLaunch::Kind::to_place || copy.kind == CopyLaunch::Kind::from_places) {
    if (pass.inverse) return visit_mapped_copy<true>(copy, pass, word, to, from, visitor);
    return visit_mapped_copy<false>(copy, pass, word, to, from, visitor);
  }
  if (pass.inverse) {
    std::swap(to, from);
    for (Axis& axis : copy.words.axes) std::swap(axis.from, axis.to);
  }
  with_word(word, [&](auto type) {
    using W = decltype(type);
    const TilePlan plan = tiles_of(copy, tile_limits(pass), sizeof(W));
    if (copy.has_long_runs) return visitor(DirectCopy<W>(plan, to, from));
    visitor(TileCopy<W>(plan, to, from));
  });
}

}  // namespace layout::detail::teams
