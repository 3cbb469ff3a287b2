// Narrows or widens gaps, as waves of plain copies. To close the gaps between runs of two bytes:
//
//   before   a a . b b . c c . d d . e e
//   after    a a b b c c d d e e
//
// The b's land on their own source, so they go by way of the workspace. From c on, a run lands
// clear of its source and is copied directly, and the further on, the more runs can go in one wave.

#include <layout/transpose/teams/planner/route.hpp>

#include <layout/transpose/teams/copy_launch.hpp>
#include <layout/transpose/teams/planner/subarray.hpp>

#include <algorithm>
#include <memory>

namespace layout::detail::teams {
namespace {

/// Closing goes from the front and opening from the back, so that no wave lands on a later one. A
/// wave that lands clear of its own source is copied directly. Any other goes through the
/// workspace, or through one team's scratch if the workspace would hold little more than that.
class Waves {
 public:
  Waves(const Shift& shift, const Budget& budget) : axes_{{shift.from.run_bytes, 1, 1}} {
    for (int k = 0; k < shift.from.rank; ++k) {
      axes_.push_back({shift.from.extents[k], shift.from.strides[k], shift.to.strides[k]});
    }
    const Index total = shift.bytes();
    const Index lone = std::min(budget.machine().scratch_bytes, most_tile_bytes) / 64 * 64;
    const Index room = budget.bytes() / 64 * 64;
    const bool buffers = room > 2 * lone && total > lone;
    // What one launch moves if it cannot go directly.
    const Index each = buffers ? room / 2 : lone;
    for (Index done = 0; done < total;) {
      const Index direct = direct_wave(shift, done, each);
      const Leg leg = direct > 0 ? Leg::direct : buffers ? Leg::out : Leg::lone;
      const Index most = direct > 0 ? direct : buffers ? room : lone;
      const std::size_t rank =
          leg == Leg::lone ? std::min<std::size_t>(axes_.size(), tile_rank) : axes_.size();
      const Subarray part = largest_subarray(axes_, rank, done, most);
      // The array is cut up in the same way from the back as from the front.
      const Index first = shift.closes ? done : total - done - part.size;
      launches_.push_back({first, part, leg});
      if (leg == Leg::out) {
        launches_.push_back({first, part, Leg::back});
        buffer_bytes_ = std::max(buffer_bytes_, part.size);
      }
      done += part.size;
      moved_bytes_ += (leg == Leg::out ? 2 : 1) * part.size;
    }
  }

  Index launches() const { return static_cast<Index>(launches_.size()); }
  Index buffer_bytes() const { return buffer_bytes_; }
  Index moved_bytes() const { return moved_bytes_; }

  CopyLaunch operator[](Index number) const {
    const auto& [first, part, leg] = launches_[static_cast<std::size_t>(number)];
    const Offsets at = locate(axes_, first);
    CopyLaunch copy;
    copy.kind = leg == Leg::lone ? CopyLaunch::Kind::lone_tile : CopyLaunch::Kind::plain;
    copy.from = {leg == Leg::back, leg == Leg::back ? 0 : at.from};
    copy.to = {leg == Leg::out, leg == Leg::out ? 0 : at.to};
    copy.has_long_runs = leg != Leg::lone;
    Index packed = extent_of(part, axes_, 0);
    copy.words = {packed, 1};
    for (std::size_t k = 1; k <= part.axis; ++k) {
      const Index extent = extent_of(part, axes_, k);
      copy.words.add({extent, copy.from.in_workspace ? packed : axes_[k].from,
                      copy.to.in_workspace ? packed : axes_[k].to});
      packed *= extent;
    }
    return copy;
  }

 private:
  enum class Leg { direct, out, back, lone };

  struct Wave {
    Index first;
    Subarray part;
    Leg leg;
  };

  Axes axes_;  ///< The first counts the bytes of a run.
  std::vector<Wave> launches_;
  Index buffer_bytes_ = 0, moved_bytes_ = 0;
};

}  // namespace

Route shift_route(const Shift& shift, const Budget& budget) {
  const auto waves = std::make_shared<const Waves>(shift, budget);
  CopyListPass pass =
      pass_of_copies(Kernel::shift, budget.machine(), waves->launches(), waves->buffer_bytes(),
                     [waves](Index number) { return (*waves)[number]; });
  // A few teams with small tiles go through a wave nearly in order, which suits DRAM. Set on a
  // simulated V100.
  pass.scratch_bytes /= 2;
  pass.teams = 3 * pass.busy_teams / 2;
  return {{pass},
          static_cast<double>(waves->moved_bytes() + pass.launches * budget.machine().launch_time)};
}

}  // namespace layout::detail::teams
