#pragma once

#include <layout/transpose/base/recent_plans.hpp>
#include <layout/transpose/base/step.hpp>
#include <layout/transpose/teams/tuning.hpp>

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
  Index line_bytes;      ///< Memory moves in units of this size.
  Index launch_time;
  Index hop_time;  ///< For one move along a cycle, which waits for the one before.
};

/// Teams of one thread. Measured on an AMD EPYC with 32 KiB of level-1 cache.
constexpr Machine cpu_machine(Index threads, Index scratch_bytes) {
  Machine cpu{};
  cpu.teams = threads;
  cpu.team_lanes = cpu.warp_lanes = 1;
  cpu.scratch_bytes = scratch_bytes;
  cpu.block_bytes = 16 << 10;
  cpu.panel_bytes = 256;
  cpu.walk_bytes = 4096;
  cpu.line_bytes = cache_line;
  cpu.launch_time = 64 << 10;
  cpu.hop_time = 256 * threads;
  return cpu;
}

inline constexpr Index most_teams = Index{1} << 22;  ///< Far below every backend's limit.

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
  double bandwidth = 0;  ///< In bytes a second, or 0 if unknown.
};

constexpr Machine gpu_machine(const Gpu& gpu, Index warp_lanes) {
  constexpr Index taken =
      padded_block(tuning::block_bytes) + scratch_slack + reserved_scratch(tuning::team_lanes);
  const double bandwidth =
      gpu.bandwidth > 0 ? gpu.bandwidth : static_cast<double>(gpu.units) * tuning::unit_bandwidth;
  Machine machine{};
  machine.teams =
      gpu.units * std::clamp<Index>(gpu.unit_scratch_bytes / taken, 1, tuning::teams_a_unit);
  machine.team_lanes = tuning::team_lanes;
  machine.warp_lanes = warp_lanes;
  machine.scratch_bytes = gpu.team_scratch_bytes - reserved_scratch(1024) - scratch_slack;
  machine.scratch_on_chip = true;
  machine.block_bytes = tuning::block_bytes;
  machine.panel_bytes = tuning::panel_bytes;
  machine.walk_bytes = tuning::sector_bytes * warp_lanes;
  machine.line_bytes = tuning::sector_bytes;
  // A sweep reads and writes each byte.
  machine.launch_time = static_cast<Index>(tuning::launch_seconds * bandwidth / 2);
  machine.hop_time = tuning::hop_time_a_unit * gpu.units;
  return machine;
}

/// The scratch of a team that moves tiles.
constexpr Index tile_scratch(const Machine& machine) {
  return std::min(padded_block(machine.block_bytes), machine.scratch_bytes);
}

inline void add_to(PlanKey& key, const Machine& machine) {
  // This stops compiling when Machine gains a member that the key lacks.
  const auto& [a, b, c, d, e, f, g, h, i, j, k] = machine;
  key.add(a, b, c, d, e, f, g, h, i, j, k);
}

/// How long a sweep in runs of `run_bytes` takes, where one in endless runs takes 1. A run drags in
/// the rest of the cache lines at its ends.
constexpr double waste(const Machine& machine, Index run_bytes) {
  return 1 + static_cast<double>(machine.line_bytes) / static_cast<double>(run_bytes);
}

/// How long a GPU takes to issue so many instructions for each word of a sweep, where memory takes
/// 1.
constexpr double issue_time(double instructions, Index word_bytes) {
  return instructions / static_cast<double>(word_bytes) / tuning::instructions_a_byte;
}

}  // namespace layout::detail::teams
