// A blob drifts and spreads in a periodic box: mpiexec -n 6 example-periodic_stencil
// The stencil has 27 points, so it reads the faces, edges and corners of the halo. Rank 0 checks
// the result against plain loops over the whole array, so it is the same on any number of ranks.

#include <layout/mpi.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

namespace mpi = layout::mpi;
using Field = Kokkos::View<double***>;
using HostField = Kokkos::View<double***, Kokkos::HostSpace>;

constexpr int nx = 24, ny = 17, nz = 13, steps = 20;

// The weight of the neighbour at an offset of -1, 0 or 1. It is lopsided, hence the drift.
KOKKOS_INLINE_FUNCTION double weight(int offset) {
  return offset < 0 ? 0.5 : (offset == 0 ? 0.375 : 0.125);
}

// A cell's next value, where at(i, j, k) is the neighbour at that offset.
template <class At>
KOKKOS_INLINE_FUNCTION double stencil(const At& at) {
  double sum = 0;
  for (int n = 0; n < 27; ++n) {
    const int i = n / 9 - 1, j = n / 3 % 3 - 1, k = n % 3 - 1;
    sum += weight(i) * weight(j) * weight(k) * at(i, j, k);
  }
  return sum;
}

auto inside_of(const Field& u) {
  const auto inner = [&](int axis) { return std::pair(1, u.extent_int(axis) - 1); };
  return Kokkos::subview(u, inner(0), inner(1), inner(2));
}

void advance(const Field& next, const Field& u) {
  const Kokkos::MDRangePolicy<Kokkos::Rank<3>> cells(
      {1, 1, 1}, {u.extent_int(0) - 1, u.extent_int(1) - 1, u.extent_int(2) - 1});
  Kokkos::parallel_for(
      "advance", cells, KOKKOS_LAMBDA(int x, int y, int z) {
        next(x, y, z) = stencil([&](int i, int j, int k) { return u(x + i, y + j, z + k); });
      });
}

// `whole` is the array on rank 0, and empty on the others.
void solve_on_all_ranks(MPI_Comm comm, int rank, const HostField& whole) {
  const mpi::Decomposition own = mpi::grid(comm, {nx, ny, nz}, {0, 0, 0});
  const mpi::Decomposition wide = mpi::with_halos(own, {1, 1, 1}, {true, true, true});
  const mpi::Decomposition on_root = mpi::gather_boxes(
      comm, own.extents, rank == 0 ? mpi::Box{{0, 0, 0}, own.extents} : mpi::Box{});

  const std::vector<std::size_t>& extents = wide.boxes[rank].extents;
  Field u("u", extents[0], extents[1], extents[2]);
  Field next("next", extents[0], extents[1], extents[2]);
  mpi::redistribute_copy(comm, inside_of(u), own, whole, on_root);

  mpi::Options options;
  options.agree_each_run = false;  // A step waits for the rank's neighbours only.
  mpi::CopyPlan fill_halo(Field::execution_space(), comm, u, wide, inside_of(u), own, options);
  for (int step = 0; step < steps; ++step) {
    fill_halo.run(u, inside_of(u));
    advance(next, u);
    std::swap(u, next);
  }
  mpi::redistribute_copy(comm, whole, on_root, inside_of(u), own);
}

template <class Visit>
void for_each_cell(const HostField& u, const Visit& visit) {
  for (int n = 0; n < static_cast<int>(u.size()); ++n) visit(n / (ny * nz), n / nz % ny, n % nz);
}

HostField blob(int length) {
  HostField u("blob", length, ny, nz);
  for_each_cell(
      u, [&](int x, int y, int z) { u(x, y, z) = 1.0 / (1 + x * x + 2 * y * y + 3 * z * z); });
  return u;
}

bool matches_plain_loops(const HostField& result) {
  HostField u = blob(nx), next = blob(nx);
  for (int step = 0; step < steps; ++step, std::swap(u, next)) {
    for_each_cell(u, [&](int x, int y, int z) {
      next(x, y, z) = stencil([&](int i, int j, int k) {
        return u((x + i + nx) % nx, (y + j + ny) % ny, (z + k + nz) % nz);
      });
    });
  }
  int wrong = 0;
  double squares = 0;
  for_each_cell(u, [&](int x, int y, int z) {
    wrong += std::abs(result(x, y, z) - u(x, y, z)) < 1e-14 ? 0 : 1;
    squares += result(x, y, z) * result(x, y, z);
  });
  std::printf("sum of squares after %d steps: %.17g; wrong cells: %d\n", steps, squares, wrong);
  return wrong == 0;
}

int main(int argc, char** argv) {
  int provided = 0, rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  bool right = true;
  {
    const Kokkos::ScopeGuard kokkos(argc, argv);
    const HostField whole = blob(rank == 0 ? nx : 0);
    solve_on_all_ranks(MPI_COMM_WORLD, rank, whole);
    if (rank == 0) right = matches_plain_loops(whole);
  }
  MPI_Finalize();
  return right ? 0 : 1;
}
