#pragma once
// The parts of layout-bench-mpi. Each is collective, and one rank prints.

#include <benchmarks/measure.hpp>
#include <benchmarks/timing.hpp>
#include <layout/mpi.hpp>

#include <algorithm>
#include <cstdio>

namespace layout::bench {

void run_slabs(bool prints);
void run_boxes(bool prints, bool shared_memory);
void run_pencils(bool prints);
void run_halos(bool prints);
void run_planning(bool prints);

inline std::size_t rank_of_world() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return static_cast<std::size_t>(rank);
}

inline double of_worst_rank(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

/// The median seconds of each contender. The ranks start together, and the slowest one counts.
inline std::vector<double> race_on_all_ranks(std::vector<Contender> contenders, RaceRules rules) {
  for (Contender& contender : contenders) {
    contender.prepare = [prepare = contender.prepare] {
      prepare();
      MPI_Barrier(MPI_COMM_WORLD);
    };
  }
  rules.agree = of_worst_rank;
  return race(contenders, rules);
}

inline void require_right(bool right, const char* what) {
  if (right) return;
  std::fprintf(stderr, "layout-bench-mpi: wrong result for %s\n", what);
  MPI_Abort(MPI_COMM_WORLD, 1);
}

/// The indices that two boxes share.
inline mpi::Box common_part(mpi::Box a, const mpi::Box& b) {
  for (std::size_t k = 0; k < a.start.size(); ++k) {
    const std::size_t end = std::min(a.start[k] + a.extents[k], b.start[k] + b.extents[k]);
    a.start[k] = std::max(a.start[k], b.start[k]);
    a.extents[k] = std::max(end, a.start[k]) - a.start[k];
  }
  return a;
}

}  // namespace layout::bench
