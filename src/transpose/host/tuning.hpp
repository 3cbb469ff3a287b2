#pragma once
// The constants of the CPU engine. They were measured on two cores of an Intel Xeon (Skylake: 32
// KiB L1 and 1 MiB L2 a core, 36 MiB L3) in a virtual machine with 4 KiB pages. None affects a
// result.

#include <layout/transpose/base/step.hpp>
#include <layout/transpose/host/caches.hpp>

#include <algorithm>

namespace layout::detail::host::tuning {

inline constexpr Index kib = 1024;

/// A size that was measured as so many KiB, in proportion to this machine's cache.
inline Index of_first_level(Index measured_kib) {
  return caches().first / 32 * measured_kib;
}
inline Index of_second_level(Index measured_kib) {
  return caches().second / 1024 * measured_kib;
}
/// Where the third level serves nearly as well, a small second one does not shrink the size. That
/// was measured on a Zen 3, whose second level has 512 KiB.
inline Index of_outer_levels(Index measured_kib) {
  return std::max(measured_kib * kib, of_second_level(measured_kib));
}

// Kernels

/// A side of a transpose this long wastes little on its last, overlapping block.
inline constexpr Index long_side_bytes = 256;
/// A table of offsets has at most so many rows, or more where a side would otherwise be shorter
/// than a cache line. It has one for each so many bytes of its copy, so that it is quick to fill.
inline constexpr Index usual_table_rows = 512;
inline constexpr Index most_table_rows = 4096;
inline constexpr Index bytes_per_table_row = 128;
/// The rows of its source that a transpose has in use at once: in blocks, and element by element.
inline constexpr Index stretch_rows = 64;
inline constexpr Index element_stretch = 32;
/// Blocks of half a cache line go four at a time where both sides are at least so many blocks long.
/// On a shorter side, the last four would overlap the others too much.
inline constexpr Index least_paired_blocks = 4;
/// The edge of a block whose elements are swapped one at a time.
inline constexpr Index element_block_edge = 16;
/// The rows that a Lookahead follows at once, and the vectors that are prefetched side by side.
inline constexpr Index prefetched_rows = 4;
inline constexpr Index prefetched_vectors = 8;
/// A plain copy moves this much between two rounds of prefetches.
inline constexpr Index burst_bytes = 8 * cache_line;
/// Up to this size, an array and its copy stay in the second-level cache.
inline Index resident_bytes() {
  return of_second_level(448);
}
/// Small tiles go through scratch in groups of this size, which stay in the first-level cache.
inline Index group_bytes() {
  return of_first_level(8);
}
/// The largest tile of a square matrix. Two are in use and one on its way.
inline Index square_tile_bytes() {
  return of_second_level(96);
}
/// A smaller array of squares is swapped without prefetches.
inline Index cached_squares_bytes() {
  return of_outer_levels(4096);
}
/// In a small array, smaller squares go through scratch.
inline constexpr Index least_swapped_bytes = 4 * kib;
/// The rows of an upper tile by which prefetches run ahead.
inline constexpr Index square_lead = 16;
/// The rows of tiles that are gone through together.
inline constexpr Index square_band = 4;
/// A larger tile of a spread slab is taken in parts of this size. Eight may be in use.
inline Index whole_tile_bytes() {
  return of_second_level(400);
}
inline Index part_bytes() {
  return of_second_level(64);
}
/// The most elements in a bundle, and the most bytes.
inline constexpr Index widest_bundle = 16;
inline constexpr Index longest_bundle_bytes = 48;
/// Longer elements gain less from bundles than it costs to take those apart.
inline constexpr Index longest_bundled_bytes = 12;
/// Longer vectors move in fragments of this size, so that few of them still occupy every thread.
inline constexpr Index fragment_bytes = 8 * kib;
/// Claim flags spread out over this much memory.
inline constexpr Index flag_bytes_per_worker = 2 * kib;
/// Much of an array with no more than this for each worker is in the workers' own caches.
inline Index own_cache_bytes() {
  return of_second_level(4096);
}

/// The buffer through which gaps are closed and opened stays in the second-level cache.
inline Index shift_bytes_per_thread() {
  return of_second_level(128);
}
/// A smaller one is not worth its waves. With none, one thread copes with the overlap.
inline constexpr Index least_shift_bytes = 4 * kib;
inline constexpr Index unbuffered_wave_bytes = 64 * kib;

// Copies

/// A copy of up to this size a thread finds both arrays in cache, and takes one part a thread.
inline constexpr Index cached_copy_bytes = 1536 * kib;
/// The same where the kernel prefetches for itself.
inline constexpr Index self_prefetched_copy_bytes = 3328 * kib;
/// The tile of a copy that is not prefetched.
inline Index cached_copy_tile_bytes() {
  return of_second_level(128);
}
/// The tile of one that is. The second-level cache holds it and the next, on both sides.
inline Index copy_tile_bytes() {
  return of_second_level(240);
}
/// Under a tight limit, tiles shrink to this before they do without their tables.
inline constexpr Index least_copy_tile_bytes = 2 * kib;
/// Shorter runs have too few whole lines to be written past the cache, so axes are gathered
/// further.
inline constexpr Index streamed_side_bytes = 2 * kib;
inline constexpr Index streamed_run_bytes = 512;
/// Runs this long on both sides are converted where they lie.
inline constexpr Index long_run_bytes = 1 * kib;
/// Loops do without transposes where the destination's runs have fewer elements than this, and take
/// an innermost axis this short as the second. They then go in stretches that stay in cache.
inline constexpr Index shortest_loop = 8;
inline constexpr Index cached_loop = 128;
/// From here on memcpy is as fast, and knows when to write past the caches.
inline constexpr Index library_copy_bytes = 32 * kib;
/// A transpose is converted in patches of this size, which lie on the stack, and are at least this
/// wide in the source.
inline constexpr Index patch_bytes = 12 * kib;
inline constexpr Index patch_width_bytes = 128;
/// Fewer elements take less time in plain loops than it takes to start the kernels.
inline constexpr Index least_planned_elements = 64;
/// Converted between two rounds of prefetches.
inline constexpr Index converted_bytes = 1 * kib;

/// Without a limit, the two buffers of a Relay take this share of the array, within these bounds.
inline constexpr Index staging_divisor = 20;
inline constexpr Index least_staging = 1024 * kib;
inline constexpr Index most_staging = 32 * least_staging;
/// A warp moves this many neighbours, so the runs of a relayed tile are multiples of it.
inline constexpr Index relayed_grain = 32;

// Threads and memory

/// Up to this size, no single pass beats a trip through a copy by enough to look for one.
inline Index unsearched_bytes() {
  return of_second_level(512);
}
/// Up to this size a thread, that trip beats two passes.
inline Index most_staged_bytes() {
  return of_outer_levels(1920);
}
/// Fewer workers than this leave an array of up to this size to one of them. Handing half of it to
/// another core takes longer than the moves that it saves (measured on two cores of a Zen 5).
inline constexpr int least_staged_workers = 4;
inline Index one_worker_bytes() {
  return of_second_level(1920);
}
/// On one thread, a matrix beyond `resident_bytes` is swapped as a square with leftover rows, if
/// one side is at most so many times the other.
inline constexpr Index most_squared_aspect = 3;
/// On one thread, an array that is too large for it is cut down along an axis of at least this
/// length.
inline constexpr Index shortest_cut_axis = 16;
/// A thread is woken only for this much data: to go through a copy, and to work in place.
inline constexpr Index staged_bytes_per_thread = 64 * kib;
inline constexpr Index bytes_per_thread = 128 * kib;
/// The default workspace is the largest of: this share of the array,
constexpr Index workspace_share(Index array_bytes) {
  return array_bytes / 1000 * 18;
}
/// the same share of 200 MB, but at most 2 MiB a thread,
inline constexpr Index workspace_floor = 3'600'000;
inline constexpr Index most_floor_per_thread = 1920 * kib;
/// and enough for each thread to have a tile.
inline constexpr Index least_per_thread = 48 * kib;

// The cost model. A cost of 1 is one read-modify-write sweep over the array.

/// A pass that swaps blocks in registers, and one that takes tiles through scratch.
inline constexpr double swap_cost = 1.1;
inline constexpr double tile_cost = 1.4;
/// What the second-level cache holds well: of the present tile, the next, and any scratch.
inline Index cached_bytes() {
  return of_second_level(400);
}
/// Added for each further cacheful, up to the cost of a trip to memory.
inline constexpr double overflow_cost = 1.1;
inline constexpr double most_overflow_cost = 1.2;
inline Index largest_tile_bytes() {
  return of_second_level(640);
}
/// No square tile has a longer side, so no larger prime factor of an extent is looked for.
inline constexpr Index longest_tile_side = 800;
/// The size of square tile to aim for, where there is a free choice.
inline Index good_tile_bytes() {
  return of_second_level(240);
}
/// Starting a row of a tile takes as long as sweeping this many bytes; less in a slab or a square,
/// whose next tile continues the same rows.
inline constexpr double row_start_bytes = 350;
inline constexpr double next_row_start_bytes = 200;
/// The same for a vector at a random address, which is mostly the translation of its page, and for
/// finding its cycle without flags.
inline constexpr double vector_start_bytes = 950;
inline constexpr double leader_search_bytes = 4000;
/// The first grows by so much each time an array doubles beyond this size, a few times at most.
inline constexpr double vector_start_growth = 250;
inline constexpr double cached_tables_bytes = 100e6;
inline constexpr double most_doublings = 4;
/// One more copy within the cache.
inline constexpr double scratch_copy_cost = 0.3;
/// The same for the tiles at the ends of a slab, whose scratch has left the cache.
inline constexpr double slab_end_cost = 0.7;
/// Added to a spread slab whose tiles are taken in parts, and shift onto lines no longer in cache.
inline constexpr double far_slot_cost = 0.85;
/// The sweeps that put leftovers in.
inline constexpr double leftover_cost = 1.0;
inline constexpr double bundle_cost = 1.1;
/// Added to those when every row lands outside the cache.
inline constexpr double far_shift_cost = 0.7;
/// A workspace beyond this size tends to come from the system, and each page of it faults.
inline constexpr Index recycled_bytes = 1024 * kib;
inline constexpr double fresh_page_cost = 15;
/// Transposing an element takes as long as sweeping this many bytes: in registers, there with
/// padding, and on its own.
inline constexpr double register_element_bytes = 1.5;
inline constexpr double padded_element_bytes = 3;
inline constexpr double single_element_bytes = 20;
/// So much of the latter is hidden by the wait for memory.
inline constexpr double hidden_cost = 0.6;
/// Such a sweep gains nothing from more threads than this. An estimate, for one socket.
inline constexpr int threads_filling_memory = 16;
/// Waking the threads takes as long as sweeping this many bytes.
inline constexpr double launch_bytes = 60 * kib;
/// A batch entry up to this size stays in cache from one pass to the next, at this relative cost.
inline constexpr Index cached_entry_bytes = 4096 * kib;
inline constexpr double cached_pass_cost = 0.6;

}  // namespace layout::detail::host::tuning
