#include <layout/transpose/teams/planner/copy_plan.hpp>

#include <algorithm>

namespace layout::detail::teams {

TeamCopyPlan::TeamCopyPlan(const StridedCopy& copy, bool converts, const Machine& machine)
    : element_bytes_(copy.from_bytes),
      word_(copy.from_bytes),
      converts_(converts),
      limits_{machine.team_lanes, machine.warp_lanes, tile_scratch(machine), machine.teams} {
  if (volume(copy.axes) == 0 || element_bytes_ == 0) return;
  axes_ = merged(copy.axes);
  if (!converts) {
    // Elements that are neighbours in both arrays are one longer element, with wider words.
    Index sizes = 0;
    for (auto axis = axes_.begin(); axis != axes_.end();) {
      if (axis->from == element_bytes_ && axis->to == element_bytes_) {
        element_bytes_ *= axis->extent;
        axis = axes_.erase(axis);
      } else {
        sizes |= axis->from | axis->to;
        ++axis;
      }
    }
    word_ = word_bytes(nullptr, sizes | element_bytes_);
  }
  for (; axes_.size() >= copy_rank; axes_.pop_back()) outer_.push_back(axes_.back());
  launches_ = volume(outer_);
  aligned_ = plan_for(word_);
}

std::shared_ptr<const TeamCopyPlan> TeamCopyPlan::recent(const StridedCopy& copy, bool converts,
                                                         const Machine& machine) {
  PlanKey key(converts, copy.from_bytes);
  add_to(key, machine);
  for (const Axis& axis : copy.axes) key.add(axis.extent, axis.from, axis.to);
  return remembered(key, [&] { return TeamCopyPlan(copy, converts, machine); });
}

TilePlan TeamCopyPlan::plan_for(Index word) const {
  // Elements that pass by scratch take no room there, and must not leave a tile without lanes.
  if (converts_) word = std::min(word, tuning::longest_in_scratch);
  WordCopy words(converts_ ? word : element_bytes_, word);
  for (const Axis& axis : axes_) words.add(axis);
  return plan_tiles(words, limits_);
}

std::string TeamCopyPlan::describe() const {
  if (launches_ == 0) return "nothing moves\n";
  std::string text = "copy by " + std::to_string(launches_ * aligned_.tiles) + " tiles of ";
  for (int axis = 0; axis < std::max(aligned_.tiled_rank, 1); ++axis) {
    text += (axis > 0 ? " x " : "") + std::to_string(aligned_.grid[axis].extent);
  }
  return text + (converts_ ? " converted elements of " : " words of ") + std::to_string(word_) +
         " bytes\n";
}

}  // namespace layout::detail::teams
