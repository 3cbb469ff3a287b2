#pragma once
// Host values were measured with two ranks of Open MPI 4.1 over shared memory, on an AMD EPYC with
// 1 MiB of L2 a core. Device values are estimates.

#include <layout/transpose/base/step.hpp>

namespace layout::mpi::detail {

using layout::detail::Index;

inline constexpr Index kib = 1024;
/// The most that a device thread moves in one access.
inline constexpr Index widest_word = 16;

/// The default workspace: 4.5% of the capacity, which leaves some of the promised 5% for MPI.
inline constexpr Index workspace_per_mille = 45;
inline constexpr Index promised_share_divisor = 20;
inline constexpr Index least_default_workspace = 2048 * kib;
/// The local permutations share one part in three of the workspace.
inline constexpr Index local_share_divisor = 3;

/// The tables of a copy's local passes take one part in eight of the workspace at most.
inline constexpr Index table_share_divisor = 8;
/// What a copy sets aside on the heap: for a piece's list of cuts, and for a planned local copy.
inline constexpr Index chunk_list_bytes = 336;
inline constexpr Index local_copy_bytes = 1536;

/// Two batches are in flight at a time, so more batches mean smaller buffers.
inline constexpr int batches_per_phase = 8;

/// On the host a message should stay in cache from packing to unpacking.
inline constexpr Index host_message_bytes_per_thread = 128 * kib;
/// On a device it has to pay for a kernel launch and a transfer.
inline constexpr Index device_message_bytes = 8192 * kib;
/// A tight workspace limit does not cut the largest piece finer than this.
inline constexpr Index shortest_message_bytes = 128;

/// For less data than this, setting up shared buffers is estimated to cost more than they save.
inline constexpr Index host_least_lent_bytes = 4096 * kib;

/// Pieces with shorter rows are better off arriving in pages than trading places.
inline constexpr Index shortest_traded_row_bytes = 512;

inline constexpr Index smallest_page_bytes = 128;
inline constexpr Index largest_page_bytes = 32 * kib;

/// The work of one thread or team at a time.
inline constexpr Index longest_copy_bytes = 32 * kib;
/// How many copies make one kernel launch.
inline constexpr Index host_copies_per_thread = 16;
inline constexpr Index device_copies = 2048;

}  // namespace layout::mpi::detail
