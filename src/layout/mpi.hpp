#pragma once
// In-place transposes across MPI ranks. Link layout::mpi.

#include <layout/error.hpp>
#include <layout/mpi/distribution.hpp>
#include <layout/mpi/inplace.hpp>
#include <layout/mpi/options.hpp>
#include <layout/mpi/plan.hpp>
#include <layout/mpi/slab_view.hpp>
