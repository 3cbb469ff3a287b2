#pragma once
// The constants that tune the team engine. None of them affects a result. Unless one says
// otherwise, it was set on the simulated V100 that docs/gpu.md describes.

#include <layout/transpose/base/step.hpp>

namespace layout::detail::teams::tuning {

// A GPU. machine.hpp says what each of its values means.
inline constexpr unsigned team_lanes = 256;
inline constexpr Index teams_a_unit = 4;  ///< They take turns to load and store, and fill the bus.
inline constexpr Index block_bytes = 16 << 10, panel_bytes = 256, sector_bytes = 32;
inline constexpr Index hop_time_a_unit = 4096;
inline constexpr double launch_seconds = 3.5e-6;  ///< As Kokkos's developers report. Not simulated.
inline constexpr double unit_bandwidth = 15e9;    ///< An A100's, for a device that gives none.

// Its workspace.
inline constexpr Index workspace_parts = 20, least_workspace = 2 << 20;  ///< 5%, or 2 MiB.
inline constexpr Index roomy_workspace = 32 << 20;  ///< Taken where it is faster, and can be had.

// The instructions that a lane spends.
inline constexpr double instructions_a_byte = 9.5;  ///< Issued while memory moves one byte.
inline constexpr Index for_a_tile = 120, for_a_strip = 20, for_a_digit = 12, for_a_tile_word = 8;
inline constexpr double for_a_word = 15, for_a_mapped_word = 25, for_a_rotated_word = 50;
inline constexpr double for_a_shuffled_word = 25, for_a_shuffled_row = 200;
inline constexpr double least_c2r_time = 1.3;  ///< Its few large teams never fill the bus.

// Tiles.
inline constexpr Index strip_overhead = 6;  ///< Finding a strip costs as much as so many words.
inline constexpr Index strip_words = 16;    ///< Enough to outweigh that.
/// In a short launch all teams start together, and nothing hides the finding.
inline constexpr Index long_strip_words = 32;
inline constexpr Index least_tile_bytes = 4 << 10;  ///< A small launch is cut down to such tiles.
inline constexpr Index longest_in_scratch = 64;     ///< A longer element fills sectors by itself.

// The slide route.
inline constexpr Index most_groups = 1 << 14;  ///< A budget that needs more gets another route.
inline constexpr Index further_groups = 80;    ///< Tried beyond the fewest that the budget allows.
inline constexpr Index long_run_bytes = 64;    ///< Keeps a warp together without scratch.
inline constexpr double page_time = 64;        ///< Each run of a place opens a page of DRAM.

// C2R and cycles.
inline constexpr Index least_slice_bytes = 64;   ///< Less would waste most of each cache line.
inline constexpr Index least_window_rows = 16;   ///< Of a rotation, in scratch.
inline constexpr Index closest_cuts = 16;        ///< Saving one slot in so many costs little.
inline constexpr Index cycle_team_lanes = 64;    ///< Few, as a team waits for its longest stretch.
inline constexpr Index least_team_bytes = 4096;  ///< Fewer teams with this beat more with less.

// Chains of steps. These two were not measured.
inline constexpr std::size_t extensions_a_step = 800;  ///< Sets the time of the search.
inline constexpr double typical_step_cost = 4;         ///< Of a step that is not yet chosen.

// A CPU, measured on an AMD EPYC with 4 KiB pages. The hardware prefetches long runs by itself.
inline constexpr std::size_t short_run_bytes = 1024, prefetched_rows_ahead = 8;

}  // namespace layout::detail::teams::tuning
