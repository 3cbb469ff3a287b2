#include <layout/mpi/detail/request.hpp>

#include <layout/mpi/detail/arguments.hpp>
#include <layout/mpi/detail/text.hpp>

#include <algorithm>
#include <functional>
#include <numeric>

namespace layout::mpi::detail {
namespace {

using Sizes = std::vector<std::size_t>;

std::size_t product(Sizes::const_iterator first, Sizes::const_iterator last) {
  return std::accumulate(first, last, std::size_t{1}, std::multiplies<>());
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

bool all_equal(const Sizes& counts) {
  return std::equal(counts.begin() + 1, counts.end(), counts.begin());
}

std::vector<Index> starts(const Sizes& counts, std::size_t scale) {
  std::vector<Index> result(counts.size() + 1);
  for (std::size_t k = 0; k < counts.size(); ++k) {
    result[k + 1] = result[k] + static_cast<Index>(counts[k] * scale);
  }
  return result;
}

}  // namespace

Redistribution with_checked_axes(Redistribution change) {
  const int rank = static_cast<int>(change.extents.size());
  if (rank == 0) throw Refusal("it has no axis to split. Give the whole array's extents.");
  change.from = checked_axis(change.from, rank, "from");
  change.to = checked_axis(change.to, rank, "to");
  change.axes = checked_order(change.axes, rank, "axes");
  return change;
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

// In that order the array is a matrix of bytes, whose bands of rows become bands of columns.
Handover Request::handover(int rank) const {
  const std::vector<int> order = exchange_order();
  const Sizes extents = reordered(change_.extents, order);
  const auto to =
      extents.begin() + (std::find(order.begin(), order.end(), change_.to) - order.begin());
  const std::vector<Index> rows = starts(change_.counts_before, product(extents.begin() + 1, to));
  const std::vector<Index> columns =
      starts(change_.counts_after, product(to + 1, extents.end()) * element_bytes_);
  constexpr std::size_t column_axis = layout::detail::index_box_axes - 1;
  IndexBox whole;
  whole.extents[column_axis - 1] = rows.back();
  whole.extents[column_axis] = columns.back();
  const auto bands = [&whole](const std::vector<Index>& cuts, std::size_t axis) {
    return [&whole, &cuts, axis](int peer) {
      IndexBox band = whole;
      band.start[axis] = cuts[static_cast<std::size_t>(peer)];
      band.extents[axis] = cuts[static_cast<std::size_t>(peer) + 1] - band.start[axis];
      return band;
    };
  };
  // Equal pieces with long rows trade places, and a rank ends with [row][sender][width].
  const bool trade = all_equal(change_.counts_before) && all_equal(change_.counts_after) &&
                     columns[1] >= shortest_traded_row_bytes;
  return {{rank, static_cast<int>(rows.size()) - 1},
          bands(rows, column_axis - 1),
          bands(columns, column_axis),
          1,
          trade};
}

Stages Request::stages(int rank) const {
  const Slabs mine = slabs(rank);
  Stages result;
  result.capacity = mine.capacity;
  result.exchanges = needs_exchange();
  result.of_slabs = true;
  if (result.exchanges) {
    result.before = {mine.before.extents, exchange_order(), element_bytes_};
    result.handover = handover(rank);
  }
  result.after = after_exchange(rank, result.handover && result.handover->trades);
  return result;
}

LocalPermutation Request::after_exchange(int rank, bool traded) const {
  const std::vector<int> order = exchange_order();
  std::vector<int> axes = change_.axes;
  for (int& axis : axes) {
    axis = static_cast<int>(std::find(order.begin(), order.end(), axis) - order.begin());
  }
  const Slab slab = slab_of(change_.extents, change_.to, change_.counts_after, rank);
  Sizes extents = reordered(slab.extents, order);
  if (traded) {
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
  Fingerprint print;
  print.add(element_bytes_).add(change_.from).add(change_.to).add(change_.axes);
  return print.add(change_.extents).add(change_.counts_before).add(change_.counts_after).value();
}

}  // namespace layout::mpi::detail
