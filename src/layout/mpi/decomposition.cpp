#include <layout/mpi/decomposition.hpp>

#include <layout/error.hpp>
#include <layout/mpi/detail/arguments.hpp>
#include <layout/mpi/detail/box_request.hpp>
#include <layout/mpi/detail/communicator.hpp>
#include <layout/mpi/detail/local_box.hpp>
#include <layout/mpi/detail/process_grid.hpp>
#include <layout/mpi/detail/text.hpp>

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
} catch (const layout::detail::Refusal& refusal) {
  throw Error(detail::error_text("grid", refusal.what()));
}

Decomposition grid(MPI_Comm comm, const std::vector<std::size_t>& extents,
                   const std::vector<int>& ranks_along, const std::vector<int>& order) try {
  Decomposition result = grid(extents, ranks_along, detail::place_in(comm).ranks);
  detail::checked_order(order, static_cast<int>(extents.size()), "order");
  result.order = order;
  return result;
} catch (const layout::detail::Refusal& refusal) {
  throw Error(detail::error_text("grid", refusal.what()));
}

Decomposition gather_boxes(MPI_Comm comm, const std::vector<std::size_t>& extents, const Box& mine,
                           const std::vector<int>& order) try {
  const detail::Communicator communicator(comm);
  const auto ranks = static_cast<std::size_t>(communicator.ranks());
  const std::size_t axes = extents.size();
  Decomposition result;
  std::vector<std::uint64_t> numbers;
  detail::Fingerprint print;
  std::string text;
  communicator.together([&] {
    detail::check_array(extents, 1);
    detail::check_box(mine, extents, communicator.rank(), "mine");
    const std::vector<int> stored = detail::checked_order(order, static_cast<int>(axes), "order");
    print.add(extents).add(stored);
    text = "an array of " + detail::joined(extents, " x ") + " in order {" +
           detail::joined(stored, ", ") + "}";
    result = {extents, std::vector<Box>(ranks, {extents, extents}), order};
    numbers.resize(2 * axes * ranks);
    std::uint64_t* own = &numbers[2 * axes * static_cast<std::size_t>(communicator.rank())];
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
} catch (const layout::detail::Refusal& refusal) {
  throw Error(detail::error_text("gather_boxes", refusal.what()));
}

// All boxes are checked, so that ranks with the same arguments all throw, or none does.
std::size_t capacity(MPI_Comm comm, const Decomposition& from, const Decomposition& to) try {
  const detail::Place place = detail::place_in(comm);
  const detail::CheckedBoxes before(from, "from", place.ranks);
  const detail::CheckedBoxes after(to, "to", place.ranks);
  detail::check_same_array(from, to);
  return std::max(before.size_of(place.rank), after.size_of(place.rank));
} catch (const layout::detail::Refusal& refusal) {
  throw Error(detail::error_text("capacity", refusal.what()));
}

layout::detail::Shape detail::local_box(MPI_Comm comm, const Decomposition& decomposition, int axes,
                                        const Storage& storage, const Caller& caller) try {
  const Place place = place_in(comm);
  const CheckedBoxes boxes(decomposition, "decomposition", place.ranks);
  const std::vector<std::size_t> extents = boxes.extents_of(place.rank);
  if (extents.size() != static_cast<std::size_t>(axes)) {
    throw layout::detail::Refusal("a View of rank " + std::to_string(axes) +
                                  " cannot show a box of " + std::to_string(extents.size()) +
                                  " axes. Give the array's rank as the template argument.");
  }
  check_storage(storage, boxes.size_of(place.rank), storage.element_bytes, caller, false);
  layout::detail::Shape shape;
  shape.rank = axes;
  std::size_t stride = 1;
  for (auto axis = boxes.order().rbegin(); axis != boxes.order().rend(); ++axis) {
    const auto k = static_cast<std::size_t>(*axis);
    shape.extents[k] = extents[k];
    shape.strides[k] = stride;
    stride *= std::max<std::size_t>(extents[k], 1);
  }
  return shape;
} catch (const layout::detail::Refusal& refusal) {
  throw Error(error_text(caller.name, refusal.what()));
}

}  // namespace layout::mpi
