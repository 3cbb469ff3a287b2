// Shows that the installed layout::mpi compiles and links. tests/mpi tests what it does.

#include <layout/mpi.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  {
    const Kokkos::ScopeGuard kokkos(argc, argv);
    const auto slabs = layout::mpi::slabs(MPI_COMM_WORLD, layout::mpi::transposition(6, 4));
    const Kokkos::View<double*> storage("storage", slabs.capacity);
    layout::mpi::transpose_inplace(MPI_COMM_WORLD, storage, 6, 4);
  }
  return MPI_Finalize();
}
