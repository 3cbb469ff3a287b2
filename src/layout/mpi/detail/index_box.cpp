#include <layout/mpi/detail/index_box.hpp>

#include <algorithm>
#include <utility>

namespace layout::detail {
namespace {

using BoxIterator = std::vector<const IndexBox*>::iterator;

bool form_bands_from(std::size_t axis, BoxIterator first, BoxIterator last) {
  if (axis + 1 == index_box_axes || last - first < 2) return true;
  const auto band_of = [axis](const IndexBox* box) {
    return std::pair(box->start[axis], box->start[axis] + box->extents[axis]);
  };
  std::sort(first, last,
            [&](const IndexBox* a, const IndexBox* b) { return band_of(a) < band_of(b); });
  while (first != last) {
    const auto band = band_of(*first);
    const auto next =
        std::find_if(first, last, [&](const IndexBox* box) { return band_of(box) != band; });
    if (next != last && band_of(*next).first < band.second) return false;
    if (!form_bands_from(axis + 1, first, next)) return false;
    first = next;
  }
  return true;
}

}  // namespace

Index IndexBox::volume() const {
  Index product = 1;
  for (const Index extent : extents) product *= extent;
  return product;
}

IndexBox intersection(const IndexBox& a, const IndexBox& b) {
  IndexBox both;
  for (std::size_t axis = 0; axis < index_box_axes; ++axis) {
    const Index end = std::min(a.start[axis] + a.extents[axis], b.start[axis] + b.extents[axis]);
    both.start[axis] = std::max(a.start[axis], b.start[axis]);
    both.extents[axis] = std::max<Index>(end - both.start[axis], 0);
  }
  return both;
}

// The boxes fall short of at least one half of a box that they fall short of.
Coordinates uncovered_index(IndexBox whole, const std::vector<IndexBox>& boxes) {
  for (std::size_t axis = 0; axis < index_box_axes; ++axis) {
    while (whole.extents[axis] > 1) {
      IndexBox lower = whole;
      lower.extents[axis] /= 2;
      Index covered = 0;
      for (const IndexBox& box : boxes) covered += intersection(box, lower).volume();
      if (covered < lower.volume()) {
        whole = lower;
      } else {
        whole.start[axis] += lower.extents[axis];
        whole.extents[axis] -= lower.extents[axis];
      }
    }
  }
  return whole.start;
}

bool form_bands(std::vector<const IndexBox*> boxes) {
  return form_bands_from(0, boxes.begin(), boxes.end());
}

}  // namespace layout::detail
