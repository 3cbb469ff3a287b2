#include "spy.hpp"

#include <layout/mpi.hpp>

#include <gtest/gtest.h>
#include <mpi.h>
#include <Kokkos_Core.hpp>

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

/// A rank that fails may skip a collective call, so the first failure ends the whole job.
class AbortOnFailure : public testing::EmptyTestEventListener {
  void OnTestPartResult(const testing::TestPartResult& result) override {
    if (!result.failed()) return;
    std::fprintf(stderr, "rank %d, %s:%d: %s\n", layout::test::rank_in(MPI_COMM_WORLD),
                 result.file_name(), result.line_number(), result.message());
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  }
};

/// Ends MPI under two live plans, and says whether both then refuse to run.
bool finalize_under_plans() {
  namespace mpi = layout::mpi;
  const Kokkos::DefaultExecutionSpace space;
  const mpi::Decomposition cut = mpi::grid(MPI_COMM_WORLD, {64}, {0});
  const Kokkos::View<double*> a("a", mpi::capacity(MPI_COMM_WORLD, cut, cut)), b("b", a.size());
  mpi::Options alone;
  alone.agree_each_run = false;
  mpi::Plan in_place(space, MPI_COMM_WORLD, cut, cut, sizeof(double));
  mpi::CopyPlan copy(space, MPI_COMM_WORLD, b, cut, a, cut, alone);
  MPI_Finalize();
  const auto refuses = [](const auto& run) {
    try {
      run();
    } catch (const layout::Error& error) {
      if (std::strstr(error.what(), "MPI is not running") != nullptr) return true;
    }
    std::fputs("A plan did not refuse to run after MPI_Finalize.\n", stderr);
    return false;
  };
  return refuses([&] { in_place.run(a); }) && refuses([&] { copy.run(b, a); });
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  testing::InitGoogleTest(&argc, argv);
  testing::TestEventListeners& listeners = testing::UnitTest::GetInstance()->listeners();
  if (layout::test::rank_in(MPI_COMM_WORLD) != 0) {
    delete listeners.Release(listeners.default_result_printer());
  }
  listeners.Append(new AbortOnFailure);
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const int status = RUN_ALL_TESTS();
  return finalize_under_plans() ? status : EXIT_FAILURE;
}
