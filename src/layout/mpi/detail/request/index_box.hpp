#pragma once
// A Box in the form that the routes compute with: signed, of fixed size, and in any order of axes.

#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/tuning.hpp>

#include <array>
#include <cstddef>
#include <vector>

namespace layout::mpi::detail {

inline constexpr std::size_t index_box_axes = 8;
/// No box that wraps starts or extends further, so that sums of its indices cannot overflow.
inline constexpr std::size_t farthest_wrap = std::size_t{1} << 60;

using Coordinates = std::array<Index, index_box_axes>;

/// The last axis counts fastest. An array of lower rank has axes of length 1 in front.
struct IndexBox {
  Coordinates start{};
  Coordinates extents{1, 1, 1, 1, 1, 1, 1, 1};

  Index volume() const;
};

bool holds_nothing(const Box& box);
std::size_t size_of(const Box& box);
Box whole_of(const Decomposition& cut);

/// The box with its axes in the given order. Slabs may have more axes than an IndexBox, so an axis
/// that is flagged as `uncut` in every box becomes part of the one before it.
IndexBox index_box(const Box& box, const std::vector<int>& axes,
                   const std::vector<bool>& uncut = {});

/// The indices that both have. Its volume is 0 if there are none.
IndexBox intersection(const IndexBox& a, const IndexBox& b);

}  // namespace layout::mpi::detail
