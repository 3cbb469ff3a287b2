// The example of docs/mpi.md, built against the installed package.

#include <layout/mpi.hpp>

#include <cstdlib>

namespace {

bool transposes(std::size_t m, std::size_t n) {
  const auto slabs = layout::mpi::slabs(MPI_COMM_WORLD, layout::mpi::transposition(m, n));
  Kokkos::View<double*> storage("matrix", slabs.capacity);

  auto a = layout::mpi::slab_view<2>(storage, slabs.before);  // slabs.before.count x n
  Kokkos::deep_copy(Kokkos::subview(a, Kokkos::ALL, 0), 1.0);

  a = layout::mpi::transpose_inplace(MPI_COMM_WORLD, storage, m, n);  // slabs.after.count x m

  const auto result = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), storage);
  for (std::size_t at = 0; at < a.size(); ++at) {
    if (result(at) != (slabs.after.start + at / m == 0 ? 1 : 0)) return false;
  }
  return a.extent(0) == slabs.after.count && a.extent(1) == m;
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  Kokkos::initialize(argc, argv);
  const bool right = transposes(301, 457);
  Kokkos::finalize();
  MPI_Finalize();
  return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
