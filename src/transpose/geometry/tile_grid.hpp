#pragma once

#include <layout/transpose/geometry/strided_copy.hpp>

#include <cstddef>
#include <vector>

namespace layout::detail {

/// A strided copy cut into tiles, each of which has long runs in both source and destination.
///
/// A tile spans the fastest axes of both sides. So at most two axes are cut, and the tiles come in
/// at most four forms: whole, or the last along either or both of those. A 5 x 7 matrix
/// in tiles of 2 x 3 has 9 tiles, whose forms are 2 x 3, 2 x 1, 1 x 3 and 1 x 1.
class TileGrid {
 public:
  static constexpr std::size_t most_forms = 4;

  struct Wish {
    Index elements;   ///< In a tile, at most.
    Index grain = 1;  ///< A cut leaves runs of a multiple of so many elements where it can.
    /// Unless 0, the wish is for so many parts of the destination instead, whatever their size.
    Index parts = 0;
  };

  struct Tile {
    Offsets offsets;
    std::size_t form;
  };

  /// No axis is empty. Tiles are numbered in the order of the side that `order` names.
  TileGrid(Axes axes, const Wish& wish, Index Axis::*order = &Axis::to);

  Index count() const { return count_; }
  Tile operator[](Index number) const;

  std::size_t forms() const { return short_ends_ + 1; }
  /// The axes of the tiles of one form. Form 0 is the largest.
  Axes form(std::size_t form) const;

 private:
  struct Cut {
    Axis axis;
    Index length;
    std::size_t form;  ///< The bit that the last tile adds to a form, if it is shorter.

    Index tiles() const { return ceil_div(axis.extent, length); }
  };

  std::vector<Cut> cuts_;
  Index count_ = 1;
  std::size_t short_ends_ = 0;
};

}  // namespace layout::detail
