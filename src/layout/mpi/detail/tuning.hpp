#pragma once
// Host values were chosen with two ranks of Open MPI 4.1 on one machine: an AMD EPYC, or for halos
// an Intel Skylake. Device values are estimates. None affects a result.

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/base/workers.hpp>

namespace layout::mpi::detail {

using layout::detail::ceil_div;
using layout::detail::Index;
using layout::detail::Range;
using layout::detail::Refusal;
using layout::detail::round_up;

inline constexpr Index kib = 1024;
/// The most that a device thread moves in one access.
inline constexpr Index widest_word = 16;

/// The default workspace: 4.5% of the capacity, which leaves some of the promised 5% for MPI.
inline constexpr Index workspace_per_mille = 45;
inline constexpr Index promised_share_divisor = 20;
inline constexpr Index least_default_workspace = 2048 * kib;
/// The local permutation may take one part in three of the workspace.
inline constexpr Index local_share_divisor = 3;
/// Pages grow while they and their tables take one part in four of what is left.
inline constexpr Index page_share_divisor = 4;

/// The tables of a copy's local passes take one part in eight of the workspace at most.
inline constexpr Index table_share_divisor = 8;
/// What a copy sets aside on the heap: for a piece's list of cuts, and for a planned local copy.
inline constexpr Index tile_list_bytes = 336;
inline constexpr Index local_copy_bytes = 1536;

/// Two batches are in flight at a time, so more batches mean smaller buffers.
inline constexpr int batches_per_phase = 8;

/// On the host a message should stay in cache from packing to unpacking.
inline constexpr Index host_message_bytes_per_thread = 128 * kib;
/// On a device it has to pay for a kernel launch and a transfer.
inline constexpr Index device_message_bytes = 8192 * kib;
/// A tight workspace limit does not cut the largest piece finer than this.
inline constexpr Index shortest_message_bytes = 128;
/// Within a machine, Open MPI sends a longer message only after a handshake.
inline constexpr Index eager_message_bytes = 4000;
/// A copy that sends or receives more than this is no thin halo, and never goes as one batch.
inline constexpr Index one_batch_bytes = 8192 * kib;

/// For less data than this, setting up shared buffers is estimated to cost more than they save.
inline constexpr Index host_least_lent_bytes = 4096 * kib;

/// Pieces with shorter runs are better off arriving in pages than trading places.
inline constexpr Index shortest_traded_run_bytes = 512;
/// With shorter vectors, the CPU engine's own routes beat a paged transpose.
inline constexpr Index shortest_paged_vector_bytes = 640;

inline constexpr Index smallest_page_bytes = 128;
inline constexpr Index largest_page_bytes = 32 * kib;

/// On the host, a copy of up to this size needs no plan, and a run of up to that size no memcpy.
inline constexpr Index small_copy_bytes = 8 * kib;
inline constexpr Index longest_inline_run_bytes = 256;

/// The work of one thread or team at a time.
inline constexpr Index longest_task_bytes = 32 * kib;
/// How many tasks make one kernel launch.
inline constexpr Index host_tasks_per_thread = 16;
inline constexpr Index device_tasks = 2048;

}  // namespace layout::mpi::detail
