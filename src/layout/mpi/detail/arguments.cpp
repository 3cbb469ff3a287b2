#include <layout/mpi/detail/arguments.hpp>

#include <layout/mpi/detail/text.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/base/step.hpp>

#include <algorithm>
#include <limits>
#include <numeric>

namespace layout::mpi::detail {

using layout::detail::Index;
using layout::detail::Refusal;

int checked_axis(int axis, int rank, const std::string& name) {
  if (axis < -rank || axis >= rank) {
    throw Refusal("axis " + std::to_string(axis) + " in `" + name + "` is out of range. Use " +
                  std::to_string(-rank) + " to " + std::to_string(rank - 1) + ".");
  }
  return axis < 0 ? axis + rank : axis;
}

std::vector<int> rising_axes(std::size_t rank) {
  std::vector<int> axes(rank);
  std::iota(axes.begin(), axes.end(), 0);
  return axes;
}

std::vector<int> checked_order(const std::vector<int>& axes, int rank, const std::string& name) {
  const std::vector<int> identity = rising_axes(static_cast<std::size_t>(rank));
  std::vector<int> order = axes.empty() ? identity : axes;
  for (int& axis : order) axis = checked_axis(axis, rank, name);
  if (!std::is_permutation(order.begin(), order.end(), identity.begin(), identity.end())) {
    throw Refusal("`" + name + "` is {" + joined(axes, ", ") + "}. Name each of the " +
                  std::to_string(rank) + " axes once.");
  }
  return order;
}

// Zero extents are passed over, so that every partial product is in range too.
void check_size(const std::vector<std::size_t>& extents, std::size_t element_bytes) {
  if (element_bytes == 0) throw Refusal("its elements have 0 bytes. Pass the element's size.");
  std::size_t room = static_cast<std::size_t>(std::numeric_limits<Index>::max()) / element_bytes;
  for (const std::size_t extent : extents) room /= std::max<std::size_t>(extent, 1);
  if (room == 0) throw Refusal("its size in bytes overflows 63 bits. Check the extents.");
}

}  // namespace layout::mpi::detail
