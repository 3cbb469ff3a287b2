// Pencils of complex doubles change their split axis and their order, as in a 3-D FFT, beside the
// code that a solver would write: pack, send, and unpack in tiles.

#include "suites.hpp"

#include <array>

namespace layout::bench {
namespace {

using Point = Kokkos::complex<double>;
using Points = Kokkos::View<Point*, Kokkos::DefaultHostExecutionSpace>;
using Triple = std::array<std::size_t, 3>;

/// Copies between two strided arrays. Where their fastest axes differ, it goes in square tiles.
void copy_in_tiles(Point* to, const Triple& to_strides, const Point* from,
                   const Triple& from_strides, const std::vector<std::size_t>& extents,
                   std::size_t to_fastest, std::size_t from_fastest) {
  const bool turns = to_fastest != from_fastest;
  const std::size_t a = to_fastest, b = turns ? from_fastest : (a + 2) % 3, c = 3 - a - b;
  const std::size_t tile = turns ? 16 : std::max(extents[a], extents[b]);
  for (std::size_t k = 0; k < extents[c]; ++k) {
    for (std::size_t j0 = 0; j0 < extents[b]; j0 += tile) {
      for (std::size_t i0 = 0; i0 < extents[a]; i0 += tile) {
        const std::size_t count = std::min(tile, extents[a] - i0);
        for (std::size_t j = j0; j < std::min(j0 + tile, extents[b]); ++j) {
          Point* const row = to + k * to_strides[c] + j * to_strides[b] + i0;
          const Point* const line =
              from + k * from_strides[c] + j * from_strides[b] + i0 * from_strides[a];
          if (!turns) std::copy_n(line, count, row);
          for (std::size_t i = 0; turns && i < count; ++i) row[i] = line[i * from_strides[a]];
        }
      }
    }
  }
}

/// One rank's pencil, and where a part of it lies.
struct Pencil {
  Pencil(const char* label, const mpi::Decomposition& all, std::size_t capacity)
      : cut(all), box(all.boxes[rank_of_world()]), storage(std::string(label), capacity) {}

  Triple strides_of(const mpi::Box& part) const {
    Triple strides{};
    std::size_t stride = 1;
    for (std::size_t k = 3; k-- > 0;) {
      const auto axis = static_cast<std::size_t>(cut.order[k]);
      strides[axis] = std::exchange(stride, stride * part.extents[axis]);
    }
    return strides;
  }

  Point* first_of(const mpi::Box& part) const {
    Point* first = storage.data();
    for (std::size_t k = 0; k < 3; ++k)
      first += (part.start[k] - box.start[k]) * strides_of(box)[k];
    return first;
  }

  std::size_t fastest() const { return static_cast<std::size_t>(cut.order[2]); }

  /// Calls visit(element of `data`, its index in the whole array), in the order of memory.
  template <class Visit>
  void for_each_point(Point* data, const Visit& visit) const {
    const Triple weights{cut.extents[1] * cut.extents[2], cut.extents[2], 1};
    const auto a = static_cast<std::size_t>(cut.order[0]), c = fastest(), b = 3 - a - c;
    for (std::size_t i = box.start[a]; i < box.start[a] + box.extents[a]; ++i) {
      for (std::size_t j = box.start[b]; j < box.start[b] + box.extents[b]; ++j) {
        for (std::size_t k = box.start[c]; k < box.start[c] + box.extents[c]; ++k) {
          visit(*data++, static_cast<double>(i * weights[a] + j * weights[b] + k * weights[c]));
        }
      }
    }
  }

  mpi::Decomposition cut;
  mpi::Box box;
  Points storage;
};

/// Parts travel in the old order. The rank's own part is copied straight across meanwhile.
void turn_by_hand(const Pencil& to, const Pencil& from, const Points& outgoing,
                  const Points& incoming) {
  const auto size_of = [](const mpi::Box& part) {
    return static_cast<int>(part.extents[0] * part.extents[1] * part.extents[2]);
  };
  const auto unpack = [&](const mpi::Box& part, const Point* data, const Triple& strides) {
    copy_in_tiles(to.first_of(part), to.strides_of(to.box), data, strides, part.extents,
                  to.fastest(), from.fastest());
  };
  std::vector<MPI_Request> requests;
  std::vector<std::pair<mpi::Box, Point*>> arrivals;
  Point *in = incoming.data(), *out = outgoing.data();
  for (std::size_t peer = 0; peer < to.cut.boxes.size(); ++peer) {
    if (peer == rank_of_world()) continue;
    const mpi::Box wanted = common_part(to.box, from.cut.boxes[peer]);
    MPI_Irecv(in, size_of(wanted), MPI_C_DOUBLE_COMPLEX, static_cast<int>(peer), 0, MPI_COMM_WORLD,
              &requests.emplace_back());
    arrivals.emplace_back(wanted, std::exchange(in, in + size_of(wanted)));
    const mpi::Box given = common_part(from.box, to.cut.boxes[peer]);
    copy_in_tiles(out, from.strides_of(given), from.first_of(given), from.strides_of(from.box),
                  given.extents, from.fastest(), from.fastest());
    MPI_Isend(std::exchange(out, out + size_of(given)), size_of(given), MPI_C_DOUBLE_COMPLEX,
              static_cast<int>(peer), 0, MPI_COMM_WORLD, &requests.emplace_back());
  }
  const mpi::Box own = common_part(to.box, from.box);
  unpack(own, from.first_of(own), from.strides_of(from.box));
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  for (const auto& [part, data] : arrivals) unpack(part, data, from.strides_of(part));
}

/// The seconds by hand, in place and as a copy.
std::vector<double> race_pencils(const mpi::Decomposition& from, const mpi::Decomposition& to) {
  const std::size_t capacity = mpi::capacity(MPI_COMM_WORLD, from, to);
  const Pencil before("bench::before", from, capacity), after("bench::after", to, capacity);
  const Points outgoing("bench::outgoing", capacity), incoming("bench::incoming", capacity);
  const auto src = mpi::box_view<3>(MPI_COMM_WORLD, before.storage, from);
  const auto dst = mpi::box_view<3>(MPI_COMM_WORLD, after.storage, to);
  mpi::Plan<Points::execution_space> in_place({}, MPI_COMM_WORLD, from, to, sizeof(Point));
  mpi::CopyPlan<Points::execution_space> copy({}, MPI_COMM_WORLD, dst, to, src, from);

  double stamp = 0;
  const auto prepare = [&] {
    ++stamp;
    before.for_each_point(before.storage.data(),
                          [&](Point& point, double index) { point = Point(index, stamp); });
  };
  const auto check_of = [&](const Points& result) {
    return [&] {
      after.for_each_point(result.data(), [&](const Point& point, double index) {
        require_right(point == Point(index, stamp), "pencils");
      });
    };
  };
  return race_on_all_ranks(
      {{[&] { turn_by_hand(after, before, outgoing, incoming); }, prepare, check_of(after.storage)},
       {[&] { in_place.run(before.storage); }, prepare, check_of(before.storage)},
       {[&] { copy.run(dst, src); }, prepare, check_of(after.storage)}},
      {5});
}

}  // namespace

void run_pencils(bool prints) {
  if (prints) {
    std::printf("%-22s %10s | times as fast\n%33s | %8s %8s\n", "pencils", "by hand ms", "",
                "in place", "copy");
  }
  for (const std::vector<std::size_t>& extents :
       {std::vector<std::size_t>{240, 240, 240}, {251, 233, 239}}) {
    // On two ranks, a free choice of grid would leave some of these turns with nothing to send.
    const std::array<mpi::Decomposition, 3> cuts{
        mpi::grid(MPI_COMM_WORLD, extents, {1, 0, 1}, {0, 1, 2}),
        mpi::grid(MPI_COMM_WORLD, extents, {0, 1, 1}, {0, 2, 1}),
        mpi::grid(MPI_COMM_WORLD, extents, {1, 1, 0}, {1, 2, 0})};
    for (std::size_t k = 0; k < 3; ++k) {
      const std::vector<double> seconds = race_pencils(cuts[k], cuts[(k + 1) % 3]);
      if (!prints) continue;
      std::printf("%zu x %zu x %zu %c to %c %10.1f | %8.2f %8.2f\n", extents[0], extents[1],
                  extents[2], "zyx"[k], "yxz"[k], 1e3 * seconds[0], seconds[0] / seconds[1],
                  seconds[0] / seconds[2]);
    }
  }
  if (prints) std::printf("Every result was verified.\n\n");
}

}  // namespace layout::bench
