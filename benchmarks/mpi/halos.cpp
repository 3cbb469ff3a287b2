// Halos of doubles, one cell wide, beside the code that a solver would write: axis by axis, pack
// two faces, MPI_Isend and MPI_Irecv, and unpack. That fills edges and corners too.

#include "suites.hpp"

#include <array>

namespace layout::bench {
namespace {

using Cube = Kokkos::View<double***, Kokkos::LayoutRight, Kokkos::DefaultHostExecutionSpace>;
using Span = std::pair<std::size_t, std::size_t>;
using Spans = std::array<Span, 3>;

/// Calls visit(cell) for a part of the cube. A face across the rows has a loop of its own, as it
/// would in a solver.
template <class Visit>
void for_each_cell(const Cube& cube, const Spans& part, const Visit& visit) {
  const auto [first, end] = part[2];
  for (std::size_t i = part[0].first; i < part[0].second; ++i) {
    if (end == first + 1) {
      for (std::size_t j = part[1].first; j < part[1].second; ++j) visit(cube(i, j, first));
      continue;
    }
    for (std::size_t j = part[1].first; j < part[1].second; ++j) {
      for (std::size_t k = first; k < end; ++k) visit(cube(i, j, k));
    }
  }
}

/// The ranks stand in a row along one axis. If `periodic`, every axis has a halo and wraps.
class HaloField {
 public:
  HaloField(std::size_t side, std::size_t split, bool periodic) {
    int ranks = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    std::vector<std::size_t> extents(3, side);
    std::vector<int> along(3, 1);
    extents[split] *= static_cast<std::size_t>(along[split] = ranks);
    own_ = mpi::grid(MPI_COMM_WORLD, extents, along);
    wide_ = mpi::with_halos(own_, {1, 1, 1}, std::vector<bool>(3, periodic));
    const mpi::Box& box = wide_.boxes[rank_of_world()];
    cube_ = Cube("bench::cube", box.extents[0], box.extents[1], box.extents[2]);
    for (std::size_t k = 0; k < 3; ++k) {
      const int below = k == split ? rank_ - 1 : -1, above = k == split ? rank_ + 1 : ranks;
      const auto wrapped = [&](int peer) { return k == split ? (peer + ranks) % ranks : rank_; };
      neighbours_[k] = {periodic || below >= 0 ? wrapped(below) : MPI_PROC_NULL,
                        periodic || above < ranks ? wrapped(above) : MPI_PROC_NULL};
      inside_[k].first = neighbours_[k][0] == MPI_PROC_NULL ? 0 : 1;
      inside_[k].second = inside_[k].first + side;
    }
    for (std::vector<double>& face : faces_) face.resize((side + 2) * (side + 2));
  }

  /// The seconds of one exchange: by hand, by a plan that does not agree, and by one that does.
  std::vector<double> seconds(int rounds) {
    const auto inside = Kokkos::subview(cube_, inside_[0], inside_[1], inside_[2]);
    mpi::Options alone;
    alone.agree_each_run = false;
    mpi::CopyPlan<Cube::execution_space> fast({}, MPI_COMM_WORLD, cube_, wide_, inside, own_,
                                              alone);
    mpi::CopyPlan<Cube::execution_space> safe({}, MPI_COMM_WORLD, cube_, wide_, inside, own_);
    const auto prepare = [this] {
      ++stamp_;
      for_each_outer_cell(inside_, [&](double& cell) { cell = value_of(cell); });
    };
    const auto check = [this] {
      for_each_outer_cell(
          {{{0, cube_.extent(0)}, {0, cube_.extent(1)}, {0, cube_.extent(2)}}},
          [&](const double& cell) { require_right(cell == value_of(cell), "a halo"); });
    };
    return race_on_all_ranks({{[&] { fill_by_hand(); }, prepare, check},
                              {[&] { fast.run(cube_, inside); }, prepare, check},
                              {[&] { safe.run(cube_, inside); }, prepare, check}},
                             {rounds, 0.001});
  }

 private:
  void fill_by_hand() {
    Spans filled = inside_;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const auto layer = [&](std::size_t index) {
        Spans part = filled;
        part[axis] = {index, index + 1};
        return part;
      };
      const auto [first, end] = inside_[axis];
      if (neighbours_[axis][0] == rank_) {
        const std::size_t period = (end - first) * cube_.stride(axis);
        for_each_cell(cube_, layer(first), [&](double& cell) { *(&cell + period) = cell; });
        for_each_cell(cube_, layer(end - 1), [&](double& cell) { *(&cell - period) = cell; });
      } else {
        exchange(neighbours_[axis], {layer(first), layer(end - 1)}, {layer(first - 1), layer(end)});
      }
      filled[axis] = {0, cube_.extent(axis)};
    }
  }

  void exchange(const std::array<int, 2>& peers, const std::array<Spans, 2>& sent,
                const std::array<Spans, 2>& received) {
    std::array<MPI_Request, 4> requests{};
    std::size_t posted = 0;
    for (std::size_t side = 0; side < 2; ++side) {
      if (peers[side] == MPI_PROC_NULL) continue;
      MPI_Irecv(faces_[side].data(), static_cast<int>(faces_[side].size()), MPI_DOUBLE, peers[side],
                static_cast<int>(side), MPI_COMM_WORLD, &requests[posted++]);
    }
    if (posted == 0) return;
    for (std::size_t side = 0; side < 2; ++side) {
      if (peers[side] == MPI_PROC_NULL) continue;
      double *const face = faces_[2 + side].data(), *next = face;
      for_each_cell(cube_, sent[side], [&](double cell) { *next++ = cell; });
      MPI_Isend(face, static_cast<int>(next - face), MPI_DOUBLE, peers[side],
                static_cast<int>(1 - side), MPI_COMM_WORLD, &requests[posted++]);
    }
    MPI_Waitall(static_cast<int>(posted), requests.data(), MPI_STATUSES_IGNORE);
    for (std::size_t side = 0; side < 2; ++side) {
      if (peers[side] == MPI_PROC_NULL) continue;
      const double* next = faces_[side].data();
      for_each_cell(cube_, received[side], [&](double& cell) { cell = *next++; });
    }
  }

  /// What a cell of the cube should hold. Each measurement has values of its own.
  double value_of(const double& cell) const {
    const mpi::Box& box = wide_.boxes[rank_of_world()];
    const auto offset = static_cast<std::size_t>(&cell - cube_.data());
    std::size_t index = stamp_;
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t within = offset / cube_.stride(k) % box.extents[k];
      index = index * wide_.extents[k] + (box.start[k] + within) % wide_.extents[k];
    }
    return static_cast<double>(index);
  }

  /// The six faces of a part. An exchange reads and writes no other cells.
  template <class Visit>
  void for_each_outer_cell(Spans part, const Visit& visit) const {
    for (Span& span : part) {
      const Span all = span;
      for (const std::size_t index : {all.first, all.second - 1}) {
        span = {index, index + 1};
        for_each_cell(cube_, part, visit);
      }
      span = all;
    }
  }

  int rank_ = static_cast<int>(rank_of_world());
  mpi::Decomposition own_, wide_;
  Cube cube_;
  Spans inside_;
  /// The ranks below and above, along each axis.
  std::array<std::array<int, 2>, 3> neighbours_{};
  /// Two for what arrives, and two for what leaves.
  std::array<std::vector<double>, 4> faces_;
  std::size_t stamp_ = 0;
};

}  // namespace

void run_halos(bool prints) {
  if (prints) {
    std::printf("%-26s %10s | times as fast, with agree_each_run\n%37s | %8s %8s\n", "halos",
                "by hand us", "", "false", "true");
  }
  for (const std::size_t side : {16U, 64U, 200U}) {
    for (const bool periodic : {false, true}) {
      for (const std::size_t split : {0U, 2U}) {
        const std::vector<double> seconds =
            HaloField(side, split, periodic).seconds(side < 100 ? 61 : 11);
        if (!prints) continue;
        std::printf("%3zu^3, %-8s, split on %zu %11.1f | %8.2f %8.2f\n", side,
                    periodic ? "periodic" : "open", split, 1e6 * seconds[0],
                    seconds[0] / seconds[1], seconds[0] / seconds[2]);
      }
    }
  }
  if (prints) std::printf("Every result was verified.\n\n");
}

}  // namespace layout::bench
