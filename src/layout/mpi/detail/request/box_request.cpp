#include <layout/mpi/detail/request/box_request.hpp>

#include <layout/mpi/detail/request/arguments.hpp>
#include <layout/mpi/detail/request/text.hpp>

#include <algorithm>

namespace layout::mpi::detail {
namespace {

/// A copy takes its orders from its Views instead.
std::vector<int> order_of(const Decomposition& cut, BoxRequest::Kind kind) {
  return checked_order(kind == BoxRequest::Kind::copy ? std::vector<int>() : cut.order,
                       cut.extents.size(), "order");
}

std::uint64_t checksum_of(const Decomposition& cut) {
  Fingerprint print;
  for (const Box& box : cut.boxes) {
    holds_nothing(box) ? print.add(-1) : print.add(box.start).add(box.extents);
  }
  return print.value();
}

}  // namespace

void BoxRequest::check() const {
  check_decomposition(from, "from", member.ranks, false, element_bytes);
  check_decomposition(to, "to", member.ranks, kind == Kind::copy, element_bytes);
  check_same_array(from, to);
  check_cover(from, "from", member.rank);
  if (kind == Kind::in_place) check_cover(to, "to", member.rank);
}

Handover BoxRequest::handover() const {
  const std::vector<int> axes = order_of(from, kind);
  std::vector<bool> uncut(axes.size() > index_box_axes ? axes.size() : 0, true);
  for (std::size_t axis = 0; axis < uncut.size(); ++axis) {
    for (const Decomposition* cut : {&from, &to}) {
      for (const Box& box : cut->boxes) {
        if (box.extents[axis] != from.extents[axis]) uncut[axis] = false;
      }
    }
  }
  const auto boxes_of = [&](const Decomposition& cut) {
    return
        [&](int rank) { return index_box(cut.boxes[static_cast<std::size_t>(rank)], axes, uncut); };
  };
  return {member, boxes_of(from), boxes_of(to), index_box(whole_of(from), axes, uncut).extents,
          static_cast<Index>(element_bytes)};
}

Permutation BoxRequest::reordering() const {
  const Box& box = to.boxes[static_cast<std::size_t>(member.rank)];
  if (holds_nothing(box)) return {};
  const std::vector<int> stored = order_of(from, kind);
  const std::vector<std::size_t> extents = reordered(box.extents, stored);
  Permutation result{
      {extents.begin(), extents.end()}, order_of(to, kind), static_cast<Index>(element_bytes)};
  for (int& axis : result.axes) axis = position_of(axis, stored);
  return result;
}

std::string BoxRequest::text() const {
  const auto side = [this](const Decomposition& cut) {
    return "boxes with checksum " + std::to_string(checksum_of(cut) % 1'000'000) +
           (kind == Kind::copy ? "" : " in order {" + joined(order_of(cut, kind), ", ") + "}");
  };
  return joined(from.extents, " x ") + " elements of " + std::to_string(element_bytes) +
         " bytes, " + (kind == Kind::copy ? "copied" : "in place") + " from " + side(from) +
         " to " + side(to);
}

std::uint64_t BoxRequest::fingerprint() const {
  Fingerprint print;
  print.add(kind).add(element_bytes).add(from.extents);
  print.add(order_of(from, kind)).add(order_of(to, kind));
  return print.add(checksum_of(from)).add(checksum_of(to)).value();
}

}  // namespace layout::mpi::detail
