#pragma once

#include <layout/transpose/base/step.hpp>

#include <algorithm>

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

/// Room for a block with the padding of its rows.
constexpr Index padded_block(Index block_bytes) {
  return block_bytes + block_bytes / 8;
}

/// The most that the launcher adds to a kernel's scratch, to align it.
inline constexpr Index scratch_slack = 32;

/// The scratch that Kokkos keeps for itself, in a team of so many lanes.
constexpr Index reserved_scratch(Index lanes) {
  return 8 * (lanes + 3);
}

/// What a GPU's runtime says of it.
struct Gpu {
  Index units;  ///< Multiprocessors, or compute units.
  Index unit_scratch_bytes, team_scratch_bytes;
};

/// Set on a simulated V100, as docs/gpu.md describes, but for the time of a launch, which stands
/// for 3 microseconds. Times grow with the machine, as its bandwidth does.
constexpr Machine gpu_machine(const Gpu& gpu, Index warp_lanes) {
  constexpr Index block_bytes = 16 << 10;
  constexpr Index taken =
      padded_block(block_bytes) + scratch_slack + reserved_scratch(gpu_team_lanes);
  // Teams take turns to load and to store, so it takes four a unit to fill the bus, if they fit.
  const Index teams = gpu.units * std::clamp<Index>(gpu.unit_scratch_bytes / taken, 1, 4);
  const Index scratch_bytes = gpu.team_scratch_bytes - reserved_scratch(1024) - scratch_slack;
  return {teams,
          gpu_team_lanes,
          warp_lanes,
          scratch_bytes,
          true,
          block_bytes,
          256,
          32 * warp_lanes,
          32,
          16384 * gpu.units,
          4096 * gpu.units};
}

/// How long a sweep in runs of `run_bytes` takes, where one in endless runs takes 1. A run drags in
/// the rest of the cache lines at its ends.
constexpr double waste(const Machine& machine, Index run_bytes) {
  return 1 + static_cast<double>(machine.line_bytes) / static_cast<double>(run_bytes);
}

/// How long a GPU takes to issue so many instructions for each word of a sweep, where memory takes
/// 1. Counted on a simulated V100.
constexpr double issue_time(double instructions, Index word_bytes) {
  return instructions / static_cast<double>(word_bytes) / 9.5;
}

}  // namespace layout::detail::teams
