#pragma once

#include <layout/detail/shape.hpp>
#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/engine.hpp>

#include <mpi.h>

namespace layout::mpi::detail {

/// The extents and strides of this rank's box, for a View with so many axes. Throws layout::Error.
layout::detail::Shape local_box(MPI_Comm comm, const Decomposition& decomposition, int axes,
                                const Storage& storage, const Caller& caller);

}  // namespace layout::mpi::detail
