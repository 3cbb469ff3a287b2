// A 3-D FFT over any number of ranks, in one array: mpiexec -n 6 example-pencil_fft
// Each rank holds whole lines along one axis, transforms them, and trades them for the next axis.

#include <layout/mpi.hpp>

#include <fftw3.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdio>
#include <vector>

namespace mpi = layout::mpi;
using Host = Kokkos::DefaultHostExecutionSpace;
using Complex = std::complex<double>;
using Storage = Kokkos::View<Complex*, Host>;

const std::vector<std::size_t> extents = {60, 45, 77};

// Calls visit(element, x, y, z) for this rank's box, with indices of the whole array.
template <class Visit>
void for_each_point(const Storage& storage, const mpi::Decomposition& pencils, int rank,
                    const Visit& visit) {
  const auto box = mpi::box_view<3>(MPI_COMM_WORLD, storage, pencils);
  const std::vector<std::size_t>& start = pencils.boxes[rank].start;
  for (std::size_t i = 0; i < box.extent(0); ++i) {
    for (std::size_t j = 0; j < box.extent(1); ++j) {
      for (std::size_t k = 0; k < box.extent(2); ++k) {
        visit(box(i, j, k), start[0] + i, start[1] + j, start[2] + k);
      }
    }
  }
}

// The axis that a pencil holds whole is stored fastest, so its lines lie end to end.
void transform_lines(const Storage& storage, const mpi::Decomposition& pencils) {
  const auto box = mpi::box_view<3>(MPI_COMM_WORLD, storage, pencils);
  if (box.size() == 0) return;
  const int length = box.extent_int(pencils.order.back());
  const auto lines = static_cast<int>(box.size() / length);
  auto* data = reinterpret_cast<fftw_complex*>(storage.data());
  fftw_plan plan = fftw_plan_many_dft(1, &length, lines, data, nullptr, 1, length, data, nullptr, 1,
                                      length, FFTW_FORWARD, FFTW_ESTIMATE);
  fftw_execute(plan);
  fftw_destroy_plan(plan);
}

// The field is a damped wave along each axis, whose transform is a geometric sum.
Complex ratio(int axis) {
  return std::polar(0.97 - 0.02 * axis, 0.3 + axis);
}

Complex wave(int axis, std::size_t index) {
  return std::pow(ratio(axis), static_cast<double>(index));
}

Complex spectrum(int axis, std::size_t bin) {
  const double angle = -2 * M_PI * static_cast<double>(bin) / static_cast<double>(extents[axis]);
  return (1.0 - wave(axis, extents[axis])) / (1.0 - ratio(axis) * std::polar(1.0, angle));
}

double largest_error(int rank) {
  const MPI_Comm comm = MPI_COMM_WORLD;
  const mpi::Decomposition along_z = mpi::grid(comm, extents, {0, 0, 1}, {0, 1, 2});
  const mpi::Decomposition along_y = mpi::grid(comm, extents, {0, 1, 0}, {0, 2, 1});
  const mpi::Decomposition along_x = mpi::grid(comm, extents, {1, 0, 0}, {1, 2, 0});
  const Storage field("field", std::max(mpi::capacity(comm, along_z, along_y),
                                        mpi::capacity(comm, along_y, along_x)));

  // A solver makes these once, and runs them at every step.
  mpi::Plan z_to_y(Host(), comm, along_z, along_y, sizeof(Complex));
  mpi::Plan y_to_x(Host(), comm, along_y, along_x, sizeof(Complex));
  if (rank == 0) std::printf("%s\n\n", y_to_x.describe().c_str());

  for_each_point(field, along_z, rank, [](Complex& value, auto x, auto y, auto z) {
    value = wave(0, x) * wave(1, y) * wave(2, z);
  });

  transform_lines(field, along_z);
  z_to_y.run(field);
  transform_lines(field, along_y);
  y_to_x.run(field);
  transform_lines(field, along_x);

  double error = 0;
  for_each_point(field, along_x, rank, [&](const Complex& value, auto x, auto y, auto z) {
    const Complex exact = spectrum(0, x) * spectrum(1, y) * spectrum(2, z);
    error = std::max(error, std::abs(value - exact) / std::abs(exact));
  });
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, comm);
  return error;
}

int main(int argc, char** argv) {
  int provided = 0, rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  Kokkos::initialize(argc, argv);
  const double error = largest_error(rank);
  if (rank == 0) std::printf("largest relative error of any bin: %.1e\n", error);
  Kokkos::finalize();
  MPI_Finalize();
  return error < 1e-10 ? 0 : 1;
}
