#include <layout/mpi/detail/request/slab_request.hpp>

#include <layout/mpi/detail/request/arguments.hpp>
#include <layout/mpi/detail/request/index_box.hpp>
#include <layout/mpi/detail/request/text.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace layout::mpi::detail {
namespace {

using Sizes = std::vector<std::size_t>;

void fill_in_counts(Sizes& counts, std::size_t extent, std::size_t ranks, const std::string& name) {
  std::size_t left = extent;
  if (counts.empty()) {
    const std::size_t block = (extent + ranks - 1) / ranks;
    counts.resize(ranks);
    for (std::size_t& count : counts) left -= count = std::min(block, left);
    return;
  }
  const auto take = [&left](std::size_t count) {
    return count <= std::exchange(left, left - count);
  };
  if (counts.size() != ranks || !std::all_of(counts.begin(), counts.end(), take) || left != 0) {
    throw Refusal("`" + name + "` is {" + joined(counts, ", ") + "}. Give " +
                  std::to_string(ranks) + " counts, one a rank, that add up to " +
                  std::to_string(extent) + ".");
  }
}

Decomposition split_along(int split, const Sizes& counts, Decomposition cut) {
  const auto axis = static_cast<std::size_t>(split);
  Box box = whole_of(cut);
  for (const std::size_t count : counts) {
    box.extents[axis] = count;
    cut.boxes.push_back(box);
    box.start[axis] += count;
  }
  return cut;
}

Slab slab_of(Sizes extents, int axis, const Sizes& counts, int rank) {
  const std::size_t count = counts[static_cast<std::size_t>(rank)];
  const std::size_t start = std::accumulate(counts.begin(), counts.begin() + rank, std::size_t{0});
  extents[static_cast<std::size_t>(axis)] = count;
  return {count == 0 ? 0 : start, count, extents, size_of({{}, extents})};
}

}  // namespace

Redistribution with_checked_axes(Redistribution change) {
  const std::size_t rank = change.extents.size();
  if (rank == 0) throw Refusal("it has no axis to split. Give the whole array's extents.");
  change.from = checked_axis(change.from, rank, "from");
  change.to = checked_axis(change.to, rank, "to");
  change.axes = checked_order(change.axes, rank, "axes");
  return change;
}

Redistribution checked_change(const Redistribution& change, std::size_t element_bytes, int ranks) {
  Redistribution full = with_checked_axes(change);
  if (!countable(full.extents, element_bytes)) {
    throw Refusal("its size in bytes overflows 63 bits. Check the extents.");
  }
  const Sizes split = reordered(full.extents, {full.from, full.to});
  fill_in_counts(full.counts_before, split[0], static_cast<std::size_t>(ranks), "counts_before");
  fill_in_counts(full.counts_after, split[1], static_cast<std::size_t>(ranks), "counts_after");
  if (full.from == full.to && full.counts_before != full.counts_after) {
    throw Refusal(
        "`from` and `to` are the same axis, but its counts change. Describe that with two "
        "Decompositions.");
  }
  return full;
}

Decomposition boxes_before(const Redistribution& change) {
  return split_along(change.from, change.counts_before, {change.extents, {}});
}

Decomposition boxes_after(const Redistribution& change) {
  return split_along(change.to, change.counts_after, {change.extents, {}, change.axes});
}

Slabs slabs_of(const Redistribution& change, int rank) {
  Slabs result{slab_of(change.extents, change.from, change.counts_before, rank),
               slab_of(change.extents, change.to, change.counts_after, rank)};
  result.after.extents = reordered(result.after.extents, change.axes);
  result.capacity = std::max(result.before.size, result.after.size);
  return result;
}

std::string text_of(const Redistribution& change, std::size_t element_bytes) {
  return joined(change.extents, " x ") + " elements of " + std::to_string(element_bytes) +
         " bytes, from axis " + std::to_string(change.from) + " split {" +
         joined(change.counts_before, ", ") + "} to axis " + std::to_string(change.to) +
         " split {" + joined(change.counts_after, ", ") + "}, axes {" + joined(change.axes, ", ") +
         "}";
}

Error error_in(const char* call, const std::string& label, const Redistribution& change,
               const char* cause) {
  return error_in(call, "the distributed array (" + joined(change.extents, " x ") + ")" +
                            (label.empty() ? "" : " in View \"" + label + "\"") + ": " + cause);
}

}  // namespace layout::mpi::detail
