#include <layout/mpi/detail/box_request.hpp>

#include <layout/mpi/detail/arguments.hpp>
#include <layout/mpi/detail/text.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <algorithm>

namespace layout::mpi::detail {
namespace {

using layout::detail::index_box_axes;
using layout::detail::Refusal;

bool holds_nothing(const Box& box) {
  return box.extents.empty() ||
         std::find(box.extents.begin(), box.extents.end(), 0) != box.extents.end();
}

std::string index_text(const layout::detail::Coordinates& index, std::size_t rank) {
  return "(" + joined(std::vector<Index>(index.end() - rank, index.end()), ", ") + ")";
}

}  // namespace

void check_array(const std::vector<std::size_t>& extents, std::size_t element_bytes) {
  if (extents.empty() || extents.size() > index_box_axes) {
    throw Refusal("the array has " + std::to_string(extents.size()) +
                  " axes. Give 1 to 8 extents, those of the whole array.");
  }
  try {
    check_size(extents, element_bytes);
  } catch (const Refusal& refusal) {
    throw Refusal("the array (" + joined(extents, " x ") + ") cannot be used: " + refusal.what());
  }
}

void check_box(const Box& box, const std::vector<std::size_t>& extents, int rank,
               const std::string& name) {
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
    if (box.extents[axis] > extents[axis] ||
        (!empty && box.start[axis] > extents[axis] - box.extents[axis])) {
      refuse("leaves the array (" + joined(extents, " x ") + ") along axis " +
             std::to_string(axis) + ". Cut it off at the array's edges.");
    }
  }
}

CheckedBoxes::CheckedBoxes(const Decomposition& decomposition, const char* name, int ranks,
                           std::size_t element_bytes)
    : decomposition_(decomposition), name_(name) {
  check_array(decomposition.extents, element_bytes);
  order_ = checked_order(decomposition.order, static_cast<int>(decomposition.extents.size()),
                         name_ + ".order");
  if (decomposition.boxes.size() != static_cast<std::size_t>(ranks)) {
    throw Refusal("`" + name_ + "` has " + std::to_string(decomposition.boxes.size()) +
                  " boxes. Give one for each of the communicator's " + std::to_string(ranks) +
                  " ranks.");
  }
  int rank = 0;
  for (const Box& box : decomposition.boxes) check_box(box, decomposition.extents, rank++, name_);
}

std::vector<std::size_t> CheckedBoxes::extents_of(int rank) const {
  std::vector<std::size_t> extents = decomposition_.boxes[static_cast<std::size_t>(rank)].extents;
  extents.resize(order_.size());
  return extents;
}

std::size_t CheckedBoxes::size_of(int rank) const {
  return static_cast<std::size_t>(box(rank, order_).volume());
}

IndexBox CheckedBoxes::box(int rank, const std::vector<int>& axes) const {
  const Box& given = decomposition_.boxes[static_cast<std::size_t>(rank)];
  if (holds_nothing(given)) return {{}, {}};
  IndexBox result;
  std::size_t place = index_box_axes - axes.size();
  for (const int axis : axes) {
    result.start[place] = static_cast<Index>(given.start[static_cast<std::size_t>(axis)]);
    result.extents[place++] = static_cast<Index>(given.extents[static_cast<std::size_t>(axis)]);
  }
  return result;
}

// Boxes that do not overlap cover the array exactly when their volumes add up to its own.
void CheckedBoxes::check_cover(int rank) const {
  const std::vector<int> axes = rising_axes(order_.size());
  const auto ranks = static_cast<int>(decomposition_.boxes.size());
  const IndexBox mine = box(rank, axes);
  IndexBox whole;
  std::copy_backward(decomposition_.extents.begin(), decomposition_.extents.end(),
                     whole.extents.end());
  Index missing = whole.volume();
  for (int peer = 0; peer < ranks; ++peer) {
    const IndexBox other = box(peer, axes);
    missing -= std::min(missing, other.volume());
    if (const IndexBox both = intersection(mine, other); peer != rank && both.volume() > 0) {
      throw Refusal("the boxes of ranks " + std::to_string(rank) + " and " + std::to_string(peer) +
                    " in `" + name_ + "` overlap at index " + index_text(both.start, axes.size()) +
                    ". Give each index to one rank. Only a copy's destination may overlap.");
    }
  }
  if (missing == 0) return;
  std::vector<IndexBox> boxes(decomposition_.boxes.size());
  int peer = 0;
  for (IndexBox& each : boxes) each = box(peer++, axes);
  throw Refusal("the boxes in `" + name_ + "` leave a hole at index " +
                index_text(uncovered_index(whole, boxes), axes.size()) +
                ". Give each index to one rank. Only a copy's destination may leave parts out.");
}

std::uint64_t CheckedBoxes::fingerprint() const {
  Fingerprint print;
  for (const Box& box : decomposition_.boxes) {
    if (holds_nothing(box)) {
      print.add(-1);
    } else {
      print.add(box.start).add(box.extents);
    }
  }
  return print.value();
}

std::string CheckedBoxes::text() const {
  constexpr std::uint64_t shown = 1'000'000;
  return "boxes with checksum " + std::to_string(fingerprint() % shown);
}

BoxRequest::BoxRequest(Kind kind, const Decomposition& from, const Decomposition& to,
                       std::size_t element_bytes, Place place)
    : kind_(kind),
      extents_(from.extents),
      element_bytes_(element_bytes),
      place_(place),
      from_(from, "from", place.ranks, element_bytes),
      to_(to, "to", place.ranks, element_bytes) {
  check_same_array(from, to);
  from_.check_cover(place.rank);
  if (kind == Kind::in_place) to_.check_cover(place.rank);
}

Handover BoxRequest::handover() const {
  const std::vector<int> axes = kind_ == Kind::copy ? rising_axes(extents_.size()) : from_.order();
  return {place_, [&](int rank) { return from_.box(rank, axes); },
          [&](int rank) { return to_.box(rank, axes); }, static_cast<Index>(element_bytes_)};
}

Stages BoxRequest::stages() const {
  Stages result;
  result.capacity = std::max(from_.size_of(place_.rank), to_.size_of(place_.rank));
  result.exchanges = place_.ranks > 1;
  result.handover = handover();
  if (result.handover->peers().empty()) result.handover.reset();
  const std::vector<int>& stored = from_.order();
  result.after = {reordered(to_.extents_of(place_.rank), stored), to_.order(), element_bytes_};
  for (int& axis : result.after.axes) {
    axis = static_cast<int>(std::find(stored.begin(), stored.end(), axis) - stored.begin());
  }
  return result;
}

std::string BoxRequest::text() const {
  const auto side = [this](const CheckedBoxes& boxes) {
    return boxes.text() +
           (kind_ == Kind::copy ? "" : " in order {" + joined(boxes.order(), ", ") + "}");
  };
  return joined(extents_, " x ") + " elements of " + std::to_string(element_bytes_) + " bytes, " +
         (kind_ == Kind::copy ? "copied" : "in place") + " from " + side(from_) + " to " +
         side(to_);
}

std::uint64_t BoxRequest::fingerprint() const {
  Fingerprint print;
  print.add(kind_).add(element_bytes_).add(extents_);
  if (kind_ == Kind::in_place) print.add(from_.order()).add(to_.order());
  return print.add(from_.fingerprint()).add(to_.fingerprint()).value();
}

void check_same_array(const Decomposition& from, const Decomposition& to) {
  if (from.extents == to.extents) return;
  throw Refusal("`from` cuts an array of " + joined(from.extents, " x ") + ", and `to` one of " +
                joined(to.extents, " x ") + ". Give both the same extents, and use `order` to " +
                "change how the axes are stored.");
}

std::string error_text(const char* call, const char* cause) {
  return std::string("layout::mpi::") + call + ": " + cause;
}

}  // namespace layout::mpi::detail
