#include <layout/mpi/detail/local_permutation.hpp>

#include <layout/transpose/geometry/permutation.hpp>

#include <algorithm>

namespace layout::mpi::detail {

std::optional<layout::detail::Step> LocalPermutation::as_matrix() const {
  if (!moves_data()) return std::nullopt;
  const layout::detail::Permutation simple = simplified(layout::detail::Permutation{
      {extents.begin(), extents.end()}, axes, static_cast<layout::detail::Index>(element_bytes)});
  if (simple.rank() != 2) return std::nullopt;
  return layout::detail::Step{1, simple.extents[0], simple.extents[1], simple.element_bytes};
}

bool LocalPermutation::moves_data() const {
  if (std::find(extents.begin(), extents.end(), 0) != extents.end()) return false;
  int last = -1;
  for (const int axis : axes) {
    if (extents[static_cast<std::size_t>(axis)] == 1) continue;
    if (axis < last) return true;
    last = axis;
  }
  return false;
}

std::vector<std::size_t> reordered(const std::vector<std::size_t>& extents,
                                   const std::vector<int>& axes) {
  std::vector<std::size_t> result(axes.size());
  std::transform(axes.begin(), axes.end(), result.begin(),
                 [&](int axis) { return extents[static_cast<std::size_t>(axis)]; });
  return result;
}

}  // namespace layout::mpi::detail
