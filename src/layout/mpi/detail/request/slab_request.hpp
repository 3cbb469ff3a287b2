#pragma once
// A Redistribution is a short way to name two decompositions. {{4, 6}, 0, 1, {1, 0}} on two ranks:
//
//   from   boxes 2 x 6 at (0, 0) and (2, 0), in order {0, 1}
//   to     boxes 4 x 3 at (0, 0) and (0, 3), in order {1, 0}

#include <layout/error.hpp>
#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/distribution.hpp>

#include <cstddef>
#include <string>

namespace layout::mpi::detail {

/// `change` with `from`, `to` and a full list of `axes` all in [0, rank). Throws Refusal.
Redistribution with_checked_axes(Redistribution change);

/// The same with its counts spelled out too. The calls below take such a change.
Redistribution checked_change(const Redistribution& change, std::size_t element_bytes, int ranks);

Decomposition boxes_before(const Redistribution& change);
Decomposition boxes_after(const Redistribution& change);
Slabs slabs_of(const Redistribution& change, int rank);
std::string text_of(const Redistribution& change, std::size_t element_bytes);

/// What a public call throws. `label` is empty where there is no View.
Error error_in(const char* call, const std::string& label, const Redistribution& change,
               const char* cause);

}  // namespace layout::mpi::detail
