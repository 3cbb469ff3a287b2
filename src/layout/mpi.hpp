#pragma once
// Transposes and redistributions across MPI ranks, in place and as copies. Link layout::mpi.

#include <layout/error.hpp>
#include <layout/mpi/box_view.hpp>
#include <layout/mpi/copy.hpp>
#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/distribution.hpp>
#include <layout/mpi/inplace.hpp>
#include <layout/mpi/options.hpp>
#include <layout/mpi/plan.hpp>
#include <layout/mpi/slab_view.hpp>
