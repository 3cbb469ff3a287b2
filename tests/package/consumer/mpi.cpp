// Shows that the installed layout::mpi compiles and links. tests/mpi tests what it does.

#include <layout/mpi.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  {
    const Kokkos::ScopeGuard kokkos(argc, argv);
    const auto slabs = layout::mpi::slabs(MPI_COMM_WORLD, layout::mpi::transposition(6, 4));
    const Kokkos::View<double*> storage("storage", slabs.capacity);
    layout::mpi::transpose_inplace(MPI_COMM_WORLD, storage, 6, 4);

    const auto rows = layout::mpi::grid(MPI_COMM_WORLD, {6, 4}, {0, 1});
    const auto columns = layout::mpi::grid(MPI_COMM_WORLD, {6, 4}, {1, 0});
    const Kokkos::View<double*> field("field",
                                      layout::mpi::capacity(MPI_COMM_WORLD, rows, columns));
    const Kokkos::View<double*> other("other", field.size());
    layout::mpi::redistribute_inplace(MPI_COMM_WORLD, field, rows, columns);
    layout::mpi::redistribute_copy(
        MPI_COMM_WORLD, layout::mpi::box_view<2>(MPI_COMM_WORLD, other, rows), rows,
        layout::mpi::box_view<2>(MPI_COMM_WORLD, field, columns), columns);
  }
  return MPI_Finalize();
}
