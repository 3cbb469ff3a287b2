#pragma once
// The parts of layout-bench-mpi. Each is collective, and one rank prints.

#include <mpi.h>

namespace layout::bench {

void run_slabs(bool prints);
void run_boxes(bool prints, bool shared_memory);
void run_planning(bool prints);

inline int rank_of_world() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

inline double of_worst_rank(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

}  // namespace layout::bench
