#include <layout/mpi/detail/request/arguments.hpp>

#include <layout/mpi/detail/request/index_box.hpp>
#include <layout/mpi/detail/request/text.hpp>

#include <algorithm>
#include <limits>
#include <numeric>

namespace layout::mpi::detail {

int checked_axis(int axis, std::size_t rank, const std::string& name) {
  const auto axes = static_cast<int>(rank);
  if (axis < -axes || axis >= axes) {
    throw Refusal("axis " + std::to_string(axis) + " in `" + name + "` is out of range. Use " +
                  std::to_string(-axes) + " to " + std::to_string(axes - 1) + ".");
  }
  return axis < 0 ? axis + axes : axis;
}

std::vector<int> checked_order(const std::vector<int>& axes, std::size_t rank,
                               const std::string& name) {
  std::vector<int> rising(rank);
  std::iota(rising.begin(), rising.end(), 0);
  std::vector<int> order = axes.empty() ? rising : axes;
  for (int& axis : order) axis = checked_axis(axis, rank, name);
  if (!std::is_permutation(order.begin(), order.end(), rising.begin(), rising.end())) {
    throw Refusal("`" + name + "` is {" + joined(axes, ", ") + "}. Name each of the " +
                  std::to_string(rank) + " axes once.");
  }
  return order;
}

std::vector<std::size_t> reordered(const std::vector<std::size_t>& extents,
                                   const std::vector<int>& axes) {
  std::vector<std::size_t> result(axes.size());
  std::transform(axes.begin(), axes.end(), result.begin(),
                 [&](int axis) { return extents[static_cast<std::size_t>(axis)]; });
  return result;
}

int position_of(int axis, const std::vector<int>& axes) {
  return static_cast<int>(std::find(axes.begin(), axes.end(), axis) - axes.begin());
}

bool countable(const std::vector<std::size_t>& extents, std::size_t element_bytes) {
  if (element_bytes == 0) throw Refusal("the elements have 0 bytes. Pass the element's size.");
  std::size_t room = static_cast<std::size_t>(std::numeric_limits<Index>::max()) / element_bytes;
  for (const std::size_t extent : extents) room /= std::max<std::size_t>(extent, 1);
  return room > 0;
}

void check_array(const std::vector<std::size_t>& extents, std::size_t element_bytes) {
  if (extents.empty() || extents.size() > index_box_axes) {
    throw Refusal("the array has " + std::to_string(extents.size()) +
                  " axes. Give 1 to 8 extents, those of the whole array.");
  }
  if (countable(extents, element_bytes)) return;
  throw Refusal("the size in bytes of the array (" + joined(extents, " x ") +
                ") overflows 63 bits. Check the extents.");
}

void check_same_array(const Decomposition& from, const Decomposition& to) {
  if (from.extents == to.extents) return;
  throw Refusal("`from` cuts an array of " + joined(from.extents, " x ") + ", and `to` one of " +
                joined(to.extents, " x ") + ". Give both the same extents, and use `order` to " +
                "change how the axes are stored.");
}

void check_box(const Box& box, const std::vector<std::size_t>& extents,
               const std::vector<bool>& periodic, std::size_t rank, const std::string& name,
               std::size_t element_bytes) {
  if (box.start.empty() && box.extents.empty()) return;
  const auto refuse = [&](const std::string& predicate) {
    throw Refusal("rank " + std::to_string(rank) + "'s box in `" + name + "` (" +
                  joined(box.extents, " x ") + " from " + joined(box.start, ", ") + ") " +
                  predicate);
  };
  if (box.start.size() != extents.size() || box.extents.size() != extents.size()) {
    refuse("does not have the array's " + std::to_string(extents.size()) +
           " axes. Give a start and an extent for each.");
  }
  const bool empty = holds_nothing(box);
  for (std::size_t axis = 0; axis < extents.size(); ++axis) {
    const std::size_t start = empty ? 0 : box.start[axis], extent = box.extents[axis];
    if (extent <= extents[axis] && start <= extents[axis] - extent) continue;
    if (axis >= periodic.size() || !periodic[axis] || start >= extents[axis]) {
      refuse("leaves the array (" + joined(extents, " x ") + ") along axis " +
             std::to_string(axis) + ". Cut it off at the array's edges. Only a copy's " +
             "destination may run past the end of a periodic axis, from a start inside the array.");
    }
    if (std::max(start, extent) > farthest_wrap || !countable(box.extents, element_bytes)) {
      refuse("has a size that overflows 63 bits. Check its extents.");
    }
  }
}

void check_decomposition(const Decomposition& cut, const std::string& name, int ranks,
                         bool may_wrap, std::size_t element_bytes) {
  check_array(cut.extents, element_bytes);
  checked_order(cut.order, cut.extents.size(), name + ".order");
  if (!cut.periodic.empty() && cut.periodic.size() != cut.extents.size()) {
    throw Refusal("`" + name + ".periodic` has " + std::to_string(cut.periodic.size()) +
                  " flags. Give one for each of the " + std::to_string(cut.extents.size()) +
                  " axes, or none.");
  }
  if (cut.boxes.size() != static_cast<std::size_t>(ranks)) {
    throw Refusal("`" + name + "` has " + std::to_string(cut.boxes.size()) +
                  " boxes. Give one for each of the communicator's " + std::to_string(ranks) +
                  " ranks.");
  }
  const std::vector<bool> periodic = may_wrap ? cut.periodic : std::vector<bool>();
  for (std::size_t rank = 0; rank < cut.boxes.size(); ++rank) {
    check_box(cut.boxes[rank], cut.extents, periodic, rank, name, element_bytes);
  }
}

// Boxes that do not overlap cover the array exactly when their volumes add up to its own.
void check_cover(const Decomposition& cut, const std::string& name, int rank) {
  const std::vector<int> axes = checked_order({}, cut.extents.size(), name);
  const auto index_text = [&](const Coordinates& index) {
    const auto shown = static_cast<std::ptrdiff_t>(axes.size());
    return "index (" + joined(std::vector<Index>(index.end() - shown, index.end()), ", ") + ")";
  };
  const Box& own = cut.boxes[static_cast<std::size_t>(rank)];
  const IndexBox mine = index_box(own, axes), whole = index_box(whole_of(cut), axes);
  Index missing = whole.volume();
  for (const Box& box : cut.boxes) {
    const IndexBox other = index_box(box, axes);
    missing -= std::min(missing, other.volume());
    if (const IndexBox both = intersection(mine, other); &box != &own && both.volume() > 0) {
      throw Refusal("the boxes of ranks " + std::to_string(rank) + " and " +
                    std::to_string(&box - cut.boxes.data()) + " in `" + name + "` overlap at " +
                    index_text(both.start) +
                    ". Give each index to one rank. Only a copy's destination may overlap.");
    }
  }
  if (missing == 0) return;
  // The boxes fall short of at least one half of any part that they fall short of.
  IndexBox part = whole;
  for (std::size_t axis = 0; axis < index_box_axes; ++axis) {
    while (part.extents[axis] > 1) {
      IndexBox lower = part;
      lower.extents[axis] /= 2;
      Index covered = 0;
      for (const Box& box : cut.boxes)
        covered += intersection(index_box(box, axes), lower).volume();
      if (covered < lower.volume()) {
        part = lower;
      } else {
        part.start[axis] += lower.extents[axis];
        part.extents[axis] -= lower.extents[axis];
      }
    }
  }
  throw Refusal("the boxes in `" + name + "` leave a hole at " + index_text(part.start) +
                ". Give each index to one rank. Only a copy's destination may leave parts out.");
}

}  // namespace layout::mpi::detail
