#pragma once
// Runs a BoxCopy on the tile or the run kernel. The slide route gives them arrays whose addresses
// are not linear, which costs a few multiplications a word.

#include <layout/transpose/teams/box_copy.hpp>
#include <layout/transpose/teams/kernels/blocks.hpp>

#include <utility>

namespace layout::detail::teams {

/// These launches are short, so all their teams start together, and nothing hides the instructions
/// that find a strip. Set on a simulated V100.
inline constexpr Index long_strip_words = 32;

/// Stands on the right of /, for a divisor of at least 2 and a dividend below 2^31. It multiplies
/// by 2^(31 + bits) / divisor, rounded up, where 2^bits is the least power that reaches the
/// divisor.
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
struct Place {
  std::byte* first;
  PositionDivisor run, stretch;
  Count gap, skipped;

  Place(std::byte* start, const Places& places)
      : first(start),
        run(places.run),
        stretch(places.stretch),
        gap(static_cast<Count>((places.count - 1) * places.run)),
        skipped(static_cast<Count>(places.skipped)) {
    // Most places have one kind of gap.
    if (places.stretch == places.run) gap += std::exchange(skipped, 0);
    if (places.stretch == places.size) skipped = 0;
  }

  /// `ahead` bytes past a position, but for those that are skipped.
  LAYOUT_FUNCTION std::byte* near(Count position, Count ahead) const {
    return first + (position + ahead) + Size{position / run} * gap;
  }

  LAYOUT_FUNCTION std::byte* at(Count position, Count ahead = 0) const {
    return near(position, ahead + position / stretch * skipped);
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
  Place place_;
  Count size_;
};

/// The places of all groups.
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
    auto position = static_cast<Count>(offset);
    Count number = static_cast<Count>(offset >> tag_shift) - back_;
    body([&] {
      std::byte* const now = place_.at(position, lesser(number, last_) * run_);
      position += static_cast<Count>(step);
      number += static_cast<Count>(step >> tag_shift);
      return now;
    });
  }

 private:
  Place place_;
  Count run_, last_, back_;
};

/// Takes a cell apart, once for a strip: no strip goes along the tags of a destination.
class InCells {
 public:
  InCells(std::byte* first, const Cells& cells) : first_(first), rank_(cells.rank) {
    for (int axis = 0; axis < rank_; ++axis) {
      extents_[axis] = PositionDivisor(cells.extents[axis]);
      // A step along an axis undoes a whole lap of the one before.
      const Index lap =
          axis > 0 ? cells.extents[axis - 1] * cells.strides[axis - 1] : cells.counted;
      strides_[axis] = to_size(cells.strides[axis] - lap);
    }
  }

  template <class Body>
  LAYOUT_FUNCTION void with_cursor(Size offset, Size step, const Strip& /*strip*/,
                                   const Body& body) const {
    auto cell = static_cast<Count>(offset >> tag_shift);
    offset %= Size{tag};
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

/// The widest word that divides every address of a copy.
inline Index word_of(const BoxCopy& copy, const std::byte* data) {
  const Places& places = copy.places;
  Index sizes = sizes_of(copy.box) | copy.from.base | copy.from.first | copy.to.base |
                copy.to.first | places.size | places.run | places.skipped;
  for (const Index stride : copy.cells.strides) sizes |= stride;
  return word_bytes(data, sizes);
}

inline TilePlan plan_copy(const BoxCopy& copy, const Pass& pass, Index word) {
  const Box box = in_words(copy.box, word);
  TileLimits limits = tile_limits(pass);
  limits.strip_words = long_strip_words;
  return copy.kind == BoxCopy::Kind::lone_tile ? plan_tiles(box, whole(box), limits)
                                               : plan_tiles(box, limits);
}

/// Each word size costs seconds of a build, so the rarer direction moves 2-byte words as bytes.
template <bool Back>
inline constexpr unsigned mapped_words = Back ? 1 | 4 | 8 : 1 | 2 | 4 | 8;

template <bool Back, class Visitor>
void visit_mapped_copy(const BoxCopy& copy, const Pass& pass, Index word, std::byte* to,
                       std::byte* from, const Visitor& visitor) {
  with_word<mapped_words<Back>>(word, [&](auto type) {
    using W = decltype(type);
    const TilePlan plan = plan_copy(copy, pass, sizeof(W));
    if (copy.kind == BoxCopy::Kind::to_place) {
      const Mapped<OnePlace> target{{to, copy.places}, to_size(copy.to.first)};
      return visitor(TileCopy<W, Mapped<OnePlace>, std::byte*, Back>(plan, target, from));
    }
    using To = Mapped<InCells>;
    using From = Mapped<AllPlaces>;
    const To target{{to, copy.cells}, to_size(copy.to.first)};
    const From source{{from, copy.places}, to_size(copy.from.first)};
    if (copy.has_long_runs) return visitor(RunCopy<W, To, From, Back>(plan, target, source));
    visitor(TileCopy<W, To, From, Back>(plan, target, source));
  });
}

/// Calls `visitor` with the kernel of a launch whose pass consists of copies.
template <class Visitor>
void visit_box_copy(const Launch& launch, const Visitor& visitor) {
  const Pass& pass = launch.pass;
  BoxCopy copy = pass.copy(pass.inverse ? pass.launches - 1 - launch.number : launch.number);
  std::byte* from = (copy.from.in_workspace ? launch.shared : launch.data) + copy.from.base;
  std::byte* to = (copy.to.in_workspace ? launch.shared : launch.data) + copy.to.base;
  const Index word = word_of(copy, launch.data);
  if (copy.kind == BoxCopy::Kind::to_place || copy.kind == BoxCopy::Kind::from_places) {
    if (pass.inverse) return visit_mapped_copy<true>(copy, pass, word, to, from, visitor);
    return visit_mapped_copy<false>(copy, pass, word, to, from, visitor);
  }
  if (pass.inverse) {
    std::swap(to, from);
    for (Axis& axis : copy.box.axes) std::swap(axis.from, axis.to);
  }
  with_word(word, [&](auto type) {
    using W = decltype(type);
    const TilePlan plan = plan_copy(copy, pass, sizeof(W));
    if (copy.has_long_runs) return visitor(RunCopy<W>(plan, to, from));
    visitor(TileCopy<W>(plan, to, from));
  });
}

}  // namespace layout::detail::teams
