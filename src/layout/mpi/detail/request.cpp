#include <layout/mpi/detail/request.hpp>

#include <layout/transpose/geometry/permutation.hpp>

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>

namespace layout::mpi::detail {
namespace {

using Sizes = std::vector<std::size_t>;

template <class Number>
std::string joined(const std::vector<Number>& numbers, const char* separator) {
  constexpr std::size_t most_shown = 12;
  std::string text;
  for (std::size_t k = 0; k < std::min(numbers.size(), most_shown); ++k) {
    text += (k == 0 ? "" : separator) + std::to_string(numbers[k]);
  }
  return numbers.size() > most_shown ? text + separator + "..." : text;
}

std::size_t product(Sizes::const_iterator first, Sizes::const_iterator last) {
  return std::accumulate(first, last, std::size_t{1}, std::multiplies<>());
}

int checked_axis(int axis, int rank, const char* name) {
  if (axis < -rank || axis >= rank) {
    throw Refusal("axis " + std::to_string(axis) + " in `" + name + "` is out of range. Use " +
                  std::to_string(-rank) + " to " + std::to_string(rank - 1) + ".");
  }
  return axis < 0 ? axis + rank : axis;
}

// Zero extents are passed over, so that every partial product is in range too.
void check_size(const Sizes& extents, std::size_t element_bytes) {
  if (element_bytes == 0) throw Refusal("its elements have 0 bytes. Pass the element's size.");
  std::size_t room = static_cast<std::size_t>(std::numeric_limits<Index>::max()) / element_bytes;
  for (const std::size_t extent : extents) room /= std::max<std::size_t>(extent, 1);
  if (room == 0) throw Refusal("its size in bytes overflows 63 bits. Check the extents.");
}

void fill_in_counts(Sizes& counts, std::size_t extent, std::size_t ranks, const std::string& name) {
  std::size_t left = extent;
  if (counts.empty()) {
    const std::size_t block = (extent + ranks - 1) / ranks;
    counts.resize(ranks);
    for (std::size_t& count : counts) left -= count = std::min(block, left);
    return;
  }
  const auto take = [&left](std::size_t count) {
    if (count > left) return false;
    left -= count;
    return true;
  };
  if (counts.size() != ranks || !std::all_of(counts.begin(), counts.end(), take) || left != 0) {
    throw Refusal("`" + name + "` is {" + joined(counts, ", ") + "}. Give " +
                  std::to_string(ranks) + " counts, one a rank, that add up to " +
                  std::to_string(extent) + ".");
  }
}

Slab slab_of(Sizes extents, int axis, const Sizes& counts, int rank) {
  const std::size_t count = counts[static_cast<std::size_t>(rank)];
  const std::size_t start = std::accumulate(counts.begin(), counts.begin() + rank, std::size_t{0});
  extents[static_cast<std::size_t>(axis)] = count;
  return {count == 0 ? 0 : start, count, extents, product(extents.begin(), extents.end())};
}

std::vector<Index> starts(const Sizes& counts, std::size_t scale) {
  std::vector<Index> result(counts.size() + 1);
  for (std::size_t k = 0; k < counts.size(); ++k) {
    result[k + 1] = result[k] + static_cast<Index>(counts[k] * scale);
  }
  return result;
}

}  // namespace

std::optional<layout::detail::Step> LocalPermutation::as_matrix(Index row_bytes) const {
  const layout::detail::Permutation simple = simplified(layout::detail::Permutation{
      {extents.begin(), extents.end()}, axes, static_cast<Index>(element_bytes)});
  if (simple.rank() != 2 || simple.extents[1] * simple.element_bytes != row_bytes)
    return std::nullopt;
  return layout::detail::Step{1, simple.extents[0], simple.extents[1], simple.element_bytes};
}

bool LocalPermutation::moves_data() const {
  if (product(extents.begin(), extents.end()) == 0) return false;
  int last = -1;
  for (const int axis : axes) {
    if (extents[static_cast<std::size_t>(axis)] == 1) continue;
    if (axis < last) return true;
    last = axis;
  }
  return false;
}

Redistribution with_checked_axes(Redistribution change) {
  const int rank = static_cast<int>(change.extents.size());
  if (rank == 0) throw Refusal("it has no axis to split. Give the whole array's extents.");
  change.from = checked_axis(change.from, rank, "from");
  change.to = checked_axis(change.to, rank, "to");
  std::vector<int> identity(change.extents.size());
  std::iota(identity.begin(), identity.end(), 0);
  std::vector<int> axes = change.axes.empty() ? identity : change.axes;
  for (int& axis : axes) axis = checked_axis(axis, rank, "axes");
  if (!std::is_permutation(axes.begin(), axes.end(), identity.begin(), identity.end())) {
    throw Refusal("`axes` is {" + joined(change.axes, ", ") + "}. Name each of the " +
                  std::to_string(rank) + " axes once.");
  }
  change.axes = axes;
  return change;
}

Sizes reordered(const Sizes& extents, const std::vector<int>& axes) {
  Sizes result(axes.size());
  std::transform(axes.begin(), axes.end(), result.begin(),
                 [&](int axis) { return extents[static_cast<std::size_t>(axis)]; });
  return result;
}

std::string error_text(const char* call, const std::string& label, const Redistribution& change,
                       const char* cause) {
  return std::string("layout::mpi::") + call + ": the distributed array (" +
         joined(change.extents, " x ") + ")" + (label.empty() ? "" : " in View \"" + label + "\"") +
         ": " + cause;
}

Request::Request(const Redistribution& change, std::size_t element_bytes, int ranks)
    : change_(with_checked_axes(change)), element_bytes_(element_bytes) {
  check_size(change_.extents, element_bytes);
  const Sizes split = reordered(change_.extents, {change_.from, change_.to});
  fill_in_counts(change_.counts_before, split[0], static_cast<std::size_t>(ranks), "counts_before");
  fill_in_counts(change_.counts_after, split[1], static_cast<std::size_t>(ranks), "counts_after");
  if (change_.from == change_.to && change_.counts_before != change_.counts_after) {
    throw Refusal(
        "`from` and `to` are the same axis, but its counts change. Redistribute to another axis "
        "and back.");
  }
}

Slabs Request::slabs(int rank) const {
  Slabs result{slab_of(change_.extents, change_.from, change_.counts_before, rank),
               slab_of(change_.extents, change_.to, change_.counts_after, rank)};
  result.after.extents = reordered(result.after.extents, change_.axes);
  result.capacity = std::max(result.before.size, result.after.size);
  return result;
}

bool Request::needs_exchange() const {
  return change_.from != change_.to && change_.counts_before.size() > 1 &&
         product(change_.extents.begin(), change_.extents.end()) > 0;
}

// The exchange needs `from` in front and takes the other axes in any order. Where it can, this
// leaves one of the two local permutations with nothing to do.
std::vector<int> Request::exchange_order() const {
  std::vector<int> order = change_.axes;
  if (!needs_exchange() || change_.from == 0 || order[0] != change_.from) {
    std::sort(order.begin(), order.end());
  }
  if (needs_exchange()) {
    const auto from = std::find(order.begin(), order.end(), change_.from);
    std::rotate(order.begin(), from, from + 1);
  }
  return order;
}

LocalPermutation Request::before_exchange(int rank) const {
  return {slabs(rank).before.extents, exchange_order(), element_bytes_};
}

Blocks Request::blocks() const {
  const std::vector<int> order = exchange_order();
  const Sizes extents = reordered(change_.extents, order);
  const auto to =
      extents.begin() + (std::find(order.begin(), order.end(), change_.to) - order.begin());
  return {starts(change_.counts_before, product(extents.begin() + 1, to)),
          starts(change_.counts_after, product(to + 1, extents.end()) * element_bytes_)};
}

LocalPermutation Request::after_exchange(int rank) const {
  const std::vector<int> order = exchange_order();
  std::vector<int> axes = change_.axes;
  for (int& axis : axes) {
    axis = static_cast<int>(std::find(order.begin(), order.end(), axis) - order.begin());
  }
  const Slab slab = slab_of(change_.extents, change_.to, change_.counts_after, rank);
  Sizes extents = reordered(slab.extents, order);
  if (needs_exchange() && blocks().trade_places()) {
    // The outer part of `from`, which counts the senders, is an axis of its own in front of `to`.
    const auto senders =
        static_cast<int>(std::find(order.begin(), order.end(), change_.to) - order.begin());
    extents[0] = change_.counts_before[0];
    extents.insert(extents.begin() + senders, change_.counts_before.size());
    for (int& axis : axes) axis += axis >= senders ? 1 : 0;
    axes.insert(std::find(axes.begin(), axes.end(), 0), senders);
  }
  return {extents, axes, element_bytes_};
}

std::string Request::text() const {
  return joined(change_.extents, " x ") + " elements of " + std::to_string(element_bytes_) +
         " bytes, from axis " + std::to_string(change_.from) + " split {" +
         joined(change_.counts_before, ", ") + "} to axis " + std::to_string(change_.to) +
         " split {" + joined(change_.counts_after, ", ") + "}, axes {" +
         joined(change_.axes, ", ") + "}";
}

std::uint64_t Request::fingerprint() const {
  // Each step is a bijection, so requests that differ in one number never collide.
  std::uint64_t hash = 0;
  const auto mix = [&hash](auto number) {
    hash = (hash ^ static_cast<std::uint64_t>(number)) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 29;
  };
  mix(element_bytes_);
  mix(change_.from);
  mix(change_.to);
  for (const int axis : change_.axes) mix(axis);
  for (const Sizes* list : {&change_.extents, &change_.counts_before, &change_.counts_after}) {
    for (const std::size_t number : *list) mix(number);
  }
  return hash;
}

}  // namespace layout::mpi::detail
