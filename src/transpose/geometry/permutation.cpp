#include <layout/transpose/geometry/permutation.hpp>

#include <algorithm>

namespace layout::detail {

Index Permutation::bytes() const {
  if (std::find(extents.begin(), extents.end(), 0) != extents.end()) return 0;
  Index product = element_bytes;
  for (const Index extent : extents) product *= extent;
  return product;
}

Permutation simplified(const Permutation& permutation) {
  Permutation result{{}, {}, permutation.bytes()};
  if (result.element_bytes == 0) return result;
  result.element_bytes = permutation.element_bytes;
  const int rank = permutation.rank();

  // The axis that each one follows in the new order, unit axes aside. Index `rank` is the element.
  std::vector<int> follows(rank + 1);
  int last = -1;
  for (const int axis : permutation.axes) {
    if (permutation.extents[axis] == 1) continue;
    follows[axis] = last;
    last = axis;
  }
  follows[rank] = last;

  // From here on `follows` holds the merged axis that an axis starts, or -1.
  result.extents.reserve(rank);
  last = -1;
  for (int axis = 0; axis < rank; ++axis) {
    const Index extent = permutation.extents[axis];
    if (extent == 1 || (last >= 0 && follows[axis] == last)) {
      if (extent != 1) result.extents.back() *= extent;
      follows[axis] = -1;
    } else {
      follows[axis] = result.rank();
      result.extents.push_back(extent);
    }
    if (extent != 1) last = axis;
  }
  result.axes.reserve(rank);
  for (const int axis : permutation.axes) {
    if (follows[axis] >= 0) result.axes.push_back(follows[axis]);
  }
  if (last >= 0 && follows[rank] == last) {
    result.element_bytes *= result.extents.back();
    result.extents.pop_back();
    result.axes.pop_back();
  }
  return result;
}

Permutation inverse(const Permutation& permutation) {
  Permutation result = permutation;
  for (int k = 0; k < permutation.rank(); ++k) {
    result.extents[k] = permutation.extents[permutation.axes[k]];
    result.axes[permutation.axes[k]] = k;
  }
  return result;
}

}  // namespace layout::detail
