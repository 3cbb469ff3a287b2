#include <layout/mpi/decomposition.hpp>

#include <layout/mpi/detail/messages/communicator.hpp>
#include <layout/mpi/detail/request/arguments.hpp>
#include <layout/mpi/detail/request/process_grid.hpp>
#include <layout/mpi/detail/request/text.hpp>

#include <algorithm>
#include <cstdint>

namespace layout::mpi {

Decomposition grid(const std::vector<std::size_t>& extents, const std::vector<int>& ranks_along,
                   int ranks) try {
  detail::check_array(extents, 1);
  const std::vector<int> counts = detail::process_grid(extents, ranks_along, ranks);
  Decomposition result{extents,
                       std::vector<Box>(static_cast<std::size_t>(ranks), {extents, extents})};
  int rank = 0;
  for (Box& box : result.boxes) {
    int left = rank++;
    for (std::size_t axis = extents.size(); axis-- > 0; left /= counts[axis]) {
      const detail::Range part = layout::detail::share(static_cast<detail::Index>(extents[axis]),
                                                       left % counts[axis], counts[axis]);
      box.start[axis] = static_cast<std::size_t>(part.begin);
      box.extents[axis] = static_cast<std::size_t>(part.end - part.begin);
    }
  }
  return result;
} catch (const detail::Refusal& refusal) {
  throw detail::error_in("grid", refusal.what());
}

Decomposition grid(MPI_Comm comm, const std::vector<std::size_t>& extents,
                   const std::vector<int>& ranks_along, const std::vector<int>& order) try {
  Decomposition result = grid(extents, ranks_along, detail::membership_in(comm).ranks);
  detail::checked_order(order, extents.size(), "order");
  result.order = order;
  return result;
} catch (const detail::Refusal& refusal) {
  throw detail::error_in("grid", refusal.what());
}

Decomposition gather_boxes(MPI_Comm comm, const std::vector<std::size_t>& extents, const Box& mine,
                           const std::vector<int>& order) try {
  const detail::Communicator communicator(comm);
  const auto ranks = static_cast<std::size_t>(communicator.member().ranks);
  const auto me = static_cast<std::size_t>(communicator.member().rank);
  const std::size_t axes = extents.size();
  Decomposition result;
  std::vector<std::uint64_t> numbers;
  detail::Fingerprint print;
  std::string text;
  communicator.together([&] {
    detail::check_array(extents, 1);
    detail::check_box(mine, extents, {}, me, "mine");
    const std::vector<int> stored = detail::checked_order(order, axes, "order");
    print.add(extents).add(stored);
    text = "an array of " + detail::joined(extents, " x ") + " in order {" +
           detail::joined(stored, ", ") + "}";
    result = {extents, std::vector<Box>(ranks, {extents, extents}), order};
    numbers.resize(2 * axes * ranks);
    std::uint64_t* own = &numbers[2 * axes * me];
    std::copy(mine.start.begin(), mine.start.end(), own);
    std::copy(mine.extents.begin(), mine.extents.end(), own + axes);
  });
  communicator.require_same(print.value(), text);
  MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, numbers.data(), static_cast<int>(2 * axes),
                MPI_UINT64_T, communicator.handle());
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    std::copy_n(&numbers[2 * axes * rank], axes, result.boxes[rank].start.begin());
    std::copy_n(&numbers[2 * axes * rank + axes], axes, result.boxes[rank].extents.begin());
  }
  return result;
} catch (const detail::Refusal& refusal) {
  throw detail::error_in("gather_boxes", refusal.what());
}

Decomposition with_halos(const Decomposition& own, const std::vector<std::size_t>& widths,
                         const std::vector<bool>& periodic) try {
  const std::size_t axes = own.extents.size();
  Decomposition wide = own;
  if (!periodic.empty()) wide.periodic = periodic;
  if (widths.size() != axes || (!periodic.empty() && periodic.size() != axes)) {
    throw detail::Refusal("there are " + std::to_string(widths.size()) + " widths and " +
                          std::to_string(periodic.size()) + " periodic flags for an array of " +
                          std::to_string(axes) +
                          " axes. Give one of each for each axis, or no flags.");
  }
  detail::check_decomposition(wide, "own", static_cast<int>(own.boxes.size()), true);
  for (Box& box : wide.boxes) {
    for (std::size_t axis = 0; axis < axes && !detail::holds_nothing(box); ++axis) {
      const std::size_t length = own.extents[axis], width = widths[axis], start = box.start[axis];
      if (!wide.periodic.empty() && wide.periodic[axis]) {
        if (width > detail::farthest_wrap)
          throw detail::Refusal("a width overflows. Check `widths`.");
        box.start[axis] = (start + length - width % length) % length;
        box.extents[axis] += 2 * width;
      } else {
        box.start[axis] -= std::min(width, start);
        box.extents[axis] +=
            std::min(width, start) + std::min(width, length - start - box.extents[axis]);
      }
    }
  }
  return wide;
} catch (const detail::Refusal& refusal) {
  throw detail::error_in("with_halos", refusal.what());
}

// All boxes are checked, so that ranks with the same arguments all throw, or none does.
std::size_t capacity(MPI_Comm comm, const Decomposition& from, const Decomposition& to) try {
  const detail::Membership member = detail::membership_in(comm);
  detail::check_decomposition(from, "from", member.ranks, true);
  detail::check_decomposition(to, "to", member.ranks, true);
  detail::check_same_array(from, to);
  const auto me = static_cast<std::size_t>(member.rank);
  return std::max(detail::size_of(from.boxes[me]), detail::size_of(to.boxes[me]));
} catch (const detail::Refusal& refusal) {
  throw detail::error_in("capacity", refusal.what());
}

}  // namespace layout::mpi
