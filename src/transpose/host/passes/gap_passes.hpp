#pragma once

#include <layout/transpose/geometry/gaps.hpp>
#include <layout/transpose/host/passes/pass.hpp>

#include <vector>

namespace layout::detail::host {

/// The buffer that suits a shift of `bytes`. One thread needs none.
Index shift_buffer_bytes(Index bytes, int threads);

/// The swaps and then the shifts, through a buffer that gaps::buffer_bytes gave. Null for none.
PassPointer gap_passes(const std::vector<SquareBlocks>& swaps, const std::vector<Shift>& shifts,
                       int threads, Index buffer_bytes);

}  // namespace layout::detail::host
