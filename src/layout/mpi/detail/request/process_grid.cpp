#include <layout/mpi/detail/request/process_grid.hpp>

#include <layout/mpi/detail/request/text.hpp>
#include <layout/mpi/detail/tuning.hpp>

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

namespace layout::mpi::detail {
namespace {

/// The counts for the free axes from one on.
struct GridTail {
  Index busy = 1;  ///< The ranks whose boxes are not empty.
  Index sum = 0;
  std::vector<int> counts;
};

class GridSearch {
 public:
  GridSearch(std::vector<Index> extents, int ranks) : extents_(std::move(extents)) {
    for (int small = 1; small <= ranks / small; ++small) {
      if (ranks % small == 0) divisors_.insert(divisors_.end(), {small, ranks / small});
    }
    std::sort(divisors_.begin(), divisors_.end(), std::greater<>());
  }

  const GridTail& best(std::size_t axis, int ranks) {
    GridTail& known = tails_[{axis, ranks}];
    if (axis == extents_.size() || !known.counts.empty()) return known;
    for (const int count : divisors_) {
      if (ranks % count != 0 || (axis + 1 == extents_.size() && count != ranks)) continue;
      GridTail tail = best(axis + 1, ranks / count);
      tail.busy *= std::clamp<Index>(extents_[axis], 1, count);
      tail.sum += count;
      tail.counts.insert(tail.counts.begin(), count);
      if (known.counts.empty() ||
          std::pair(-tail.busy, tail.sum) < std::pair(-known.busy, known.sum)) {
        known = std::move(tail);
      }
    }
    return known;
  }

 private:
  std::vector<Index> extents_;
  std::vector<int> divisors_;
  std::map<std::pair<std::size_t, int>, GridTail> tails_;
};

}  // namespace

std::vector<int> process_grid(const std::vector<std::size_t>& extents,
                              const std::vector<int>& ranks_along, int ranks) {
  const auto refuse = [&](const std::string& remedy) {
    throw Refusal("a grid of {" + joined(ranks_along, ", ") + "} cannot cut " +
                  joined(extents, " x ") + " among " + std::to_string(ranks) + " ranks. " + remedy);
  };
  if (ranks < 1) refuse("Give at least one rank.");
  if (ranks_along.size() != extents.size()) refuse("Give a count for each axis.");
  const char* const multiply = "Give counts whose product is the ranks, or 0 for some of them.";
  std::vector<Index> free_extents;
  int left = ranks;
  for (std::size_t axis = 0; axis < extents.size(); ++axis) {
    const int count = ranks_along[axis];
    if (count == 0) {
      free_extents.push_back(static_cast<Index>(extents[axis]));
    } else if (count > 0 && left % count == 0) {
      left /= count;
    } else {
      refuse(multiply);
    }
  }
  if (free_extents.empty() && left != 1) refuse(multiply);
  const std::vector<int> chosen = GridSearch(std::move(free_extents), left).best(0, left).counts;
  std::vector<int> counts = ranks_along;
  auto next = chosen.begin();
  for (int& count : counts) {
    if (count == 0) count = *next++;
  }
  return counts;
}

}  // namespace layout::mpi::detail
