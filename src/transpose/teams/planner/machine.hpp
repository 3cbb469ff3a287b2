#pragma once

#include <layout/transpose/base/step.hpp>

namespace layout::detail::teams {

/// What the planner knows about an execution space. Times are given as the bytes of array that one
/// sweep would cover meanwhile.
struct Machine {
  Index teams;           ///< Teams needed to keep it busy.
  Index team_lanes;      ///< At most. A power of two.
  Index warp_lanes;      ///< Lanes that run in step.
  Index scratch_bytes;   ///< The limit of level-0 team scratch.
  bool scratch_on_chip;  ///< Otherwise scratch is main memory, and counts as workspace.
  Index block_bytes;     ///< What a team should take at a time, where there is a choice.
  Index panel_bytes;     ///< The width of a panel of long columns.
  Index walk_bytes;      ///< The most of a slot that one walk moves along a cycle.
  Index line_bytes;      ///< Memory moves in pieces of this size.
  Index launch_time;
  Index hop_time;  ///< For one move along a cycle, which waits for the one before.
};

/// Teams of one thread. Measured on an AMD EPYC with 32 KiB of level-1 cache.
constexpr Machine cpu_machine(Index threads, Index scratch_bytes) {
  return {threads, 1, 1, scratch_bytes, false, 16 << 10, 256, 4096, 64, 64 << 10, 256 * threads};
}

inline constexpr unsigned gpu_team_lanes = 256;

/// Set on a simulated V100, as docs/gpu.md describes, but for the time of a launch, which stands
/// for 3 microseconds. Times grow with the machine, as its bandwidth does.
constexpr Machine gpu_machine(Index resident_threads, Index scratch_bytes, Index warp_lanes) {
  // Teams take turns to load and to store, so it takes four a multiprocessor to fill the bus.
  const Index teams = ceil_div(resident_threads, Index{2} * gpu_team_lanes);
  return {teams, gpu_team_lanes,  warp_lanes, scratch_bytes, true,        16 << 10,
          256,   32 * warp_lanes, 32,         4096 * teams,  1024 * teams};
}

/// Room for a block with the padding of its rows.
constexpr Index padded_block(Index block_bytes) {
  return block_bytes + block_bytes / 8;
}

}  // namespace layout::detail::teams
