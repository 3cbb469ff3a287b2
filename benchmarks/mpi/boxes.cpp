// A 3-D field of complex doubles changes its split axis, beside the two ways that solvers do it.

#include "suites.hpp"

#include <benchmarks/measure.hpp>
#include <layout/mpi.hpp>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <functional>

namespace layout::bench {
namespace {

using Complex = Kokkos::complex<double>;
using Cells = Kokkos::View<Complex*, Kokkos::DefaultHostExecutionSpace>;
using Extents = std::vector<std::size_t>;

constexpr int rounds = 3;

/// Calls visit(offset in `whole`, first index in the array, length) for each row of `part`.
template <class Visit>
void for_each_row(const mpi::Box& part, const mpi::Box& whole, const Extents& array,
                  const Visit& visit) {
  for (std::size_t i = part.start[0]; i < part.start[0] + part.extents[0]; ++i) {
    for (std::size_t j = part.start[1]; j < part.start[1] + part.extents[1]; ++j) {
      const std::size_t row = (i - whole.start[0]) * whole.extents[1] + j - whole.start[1];
      visit(row * whole.extents[2] + part.start[2] - whole.start[2],
            (i * array[1] + j) * array[2] + part.start[2], part.extents[2]);
    }
  }
}

/// One rank's box, and what it shares with each box of the other decomposition.
struct Parts {
  Parts(mpi::Box own, const mpi::Decomposition& other) : box(std::move(own)) {
    int total = 0;
    for (const mpi::Box& theirs : other.boxes) {
      const mpi::Box part = common_part(theirs, box);
      std::array<int, 3> sizes{}, lengths{}, starts{};
      for (std::size_t k = 0; k < 3; ++k) {
        sizes[k] = static_cast<int>(box.extents[k]);
        lengths[k] = static_cast<int>(part.extents[k]);
        starts[k] = static_cast<int>(part.start[k] - box.start[k]);
      }
      MPI_Type_create_subarray(3, sizes.data(), lengths.data(), starts.data(), MPI_ORDER_C,
                               MPI_C_DOUBLE_COMPLEX, &types.emplace_back());
      MPI_Type_commit(&types.back());
      offsets.push_back(total);
      total += counts.emplace_back(lengths[0] * lengths[1] * lengths[2]);
      parts.push_back(part);
    }
  }
  Parts(const Parts&) = delete;
  Parts& operator=(const Parts&) = delete;
  ~Parts() {
    for (MPI_Datatype& type : types) MPI_Type_free(&type);
  }

  mpi::Box box;
  std::vector<mpi::Box> parts;
  std::vector<MPI_Datatype> types;
  std::vector<int> counts, offsets;
};

/// Each element is its own index. All arrays are mapped, and all types and plans made, beforehand.
class Field {
 public:
  Field(const mpi::Decomposition& from, const mpi::Decomposition& to,
        const mpi::Redistribution& same, const std::array<Cells, 4>& arrays,
        const mpi::Options& options)
      : extents_(from.extents),
        old_(from.boxes[rank_of_world()], to),
        new_(to.boxes[rank_of_world()], from),
        first_(arrays[0]),
        second_(arrays[1]),
        packed_(arrays[2]),
        arrived_(arrays[3]),
        source_(mpi::box_view<3>(MPI_COMM_WORLD, first_, from)),
        destination_(mpi::box_view<3>(MPI_COMM_WORLD, second_, to)),
        in_place_({}, MPI_COMM_WORLD, from, to, sizeof(Complex), options),
        as_slabs_({}, MPI_COMM_WORLD, same, sizeof(Complex), options),
        copy_({}, MPI_COMM_WORLD, destination_, to, source_, from, options) {}

  Contender by_alltoallw() {
    const std::vector<int> ones(old_.parts.size(), 1), zeros(old_.parts.size(), 0);
    return writing(second_, [this, ones, zeros] {
      MPI_Alltoallw(first_.data(), ones.data(), zeros.data(), old_.types.data(), second_.data(),
                    ones.data(), zeros.data(), new_.types.data(), MPI_COMM_WORLD);
    });
  }

  Contender by_alltoallv() {
    return writing(second_, [&] {
      Complex* next = packed_.data();
      for (const mpi::Box& part : old_.parts) {
        for_each_row(part, old_.box, extents_, [&](std::size_t at, std::size_t, std::size_t n) {
          std::memcpy(static_cast<void*>(std::exchange(next, next + n)), &first_(at),
                      n * sizeof(Complex));
        });
      }
      MPI_Alltoallv(packed_.data(), old_.counts.data(), old_.offsets.data(), MPI_C_DOUBLE_COMPLEX,
                    arrived_.data(), new_.counts.data(), new_.offsets.data(), MPI_C_DOUBLE_COMPLEX,
                    MPI_COMM_WORLD);
      next = arrived_.data();
      for (const mpi::Box& part : new_.parts) {
        for_each_row(part, new_.box, extents_, [&](std::size_t at, std::size_t, std::size_t n) {
          std::memcpy(static_cast<void*>(&second_(at)), std::exchange(next, next + n),
                      n * sizeof(Complex));
        });
      }
    });
  }

  Contender in_place() {
    return writing(first_, [&] { in_place_.run(first_); });
  }

  Contender as_slabs() {
    return writing(first_, [&] { as_slabs_.run(first_); });
  }

  Contender as_copy() {
    return writing(second_, [&] { copy_.run(destination_, source_); });
  }

  double workspace_share() const {
    return of_worst_rank(static_cast<double>(in_place_.workspace_bytes()) /
                         static_cast<double>(in_place_.capacity() * sizeof(Complex)));
  }

 private:
  /// Each run has values of its own, so none passes on an old result.
  Contender writing(const Cells& result, const std::function<void()>& method) {
    const auto prepare = [this] {
      const double stamp = ++runs_;
      for_each_row(old_.box, old_.box, extents_,
                   [&](std::size_t at, std::size_t index, std::size_t n) {
                     for (std::size_t k = 0; k < n; ++k)
                       first_(at + k) = Complex(static_cast<double>(index + k), stamp);
                   });
    };
    const auto check = [this, result] {
      bool right = true;
      for_each_row(new_.box, new_.box, extents_,
                   [&](std::size_t at, std::size_t index, std::size_t n) {
                     for (std::size_t k = 0; k < n; ++k) {
                       right &= result(at + k) ==
                                Complex(static_cast<double>(index + k), static_cast<double>(runs_));
                     }
                   });
      require_right(right, "a field");
    };
    return {method, prepare, check};
  }

  static inline int runs_ = 0;
  Extents extents_;
  Parts old_, new_;
  Cells first_, second_, packed_, arrived_;
  mpi::BoxView<3, Cells> source_, destination_;
  mpi::Plan<Cells::execution_space> in_place_, as_slabs_;
  mpi::CopyPlan<Cells::execution_space> copy_;
};

/// Slabs along an axis. The first rank takes `more` hundredths of the second one's.
mpi::Decomposition slabs_along(const Extents& extents, std::size_t axis, std::size_t more) {
  std::vector<int> counts(3, 1);
  counts[axis] = 0;
  mpi::Decomposition slabs = mpi::grid(MPI_COMM_WORLD, extents, counts);
  if (slabs.boxes.size() == 1) return slabs;
  const std::size_t moved = slabs.boxes[1].extents[axis] * more / 100;
  slabs.boxes[0].extents[axis] += moved;
  slabs.boxes[1].start[axis] += moved;
  slabs.boxes[1].extents[axis] -= moved;
  return slabs;
}

std::vector<std::size_t> counts_along(const mpi::Decomposition& slabs, std::size_t axis) {
  std::vector<std::size_t> counts(slabs.boxes.size());
  std::transform(slabs.boxes.begin(), slabs.boxes.end(), counts.begin(),
                 [&](const mpi::Box& box) { return box.extents[axis]; });
  return counts;
}

}  // namespace

void run_boxes(bool prints, bool shared_memory) {
  mpi::Options options;
  options.shared_memory = shared_memory;
  struct Cut {
    const char* name;
    Extents extents;
    std::size_t more_before, more_after;
  };
  const std::vector<Cut> cuts = {{"even", {240, 240, 240}, 0, 0},
                                 {"odd", {251, 233, 239}, 0, 0},
                                 {"50:50 to 60:40", {200, 310, 230}, 0, 20}};
  if (prints) {
    std::printf("%-15s %-6s %12s | %-35s | %s\n%-35s | %8s %8s %8s %8s | %s\n",
                shared_memory ? "boxes" : "messages only", "axes", "Alltoallw ms", "times as fast",
                "in place", "", "in place", "as slabs", "copy", "pack", "workspace");
  }
  std::array<std::vector<double>, 4> ratios;
  for (const Cut& cut : cuts) {
    std::array<Cells, 4> arrays;
    for (std::size_t pair = 0; pair < 9; ++pair) {
      if (pair / 3 == pair % 3) continue;
      const mpi::Decomposition from = slabs_along(cut.extents, pair / 3, cut.more_before);
      const mpi::Decomposition to = slabs_along(cut.extents, pair % 3, cut.more_after);
      const std::size_t capacity = mpi::capacity(MPI_COMM_WORLD, from, to);
      for (Cells& array : arrays) {
        if (array.size() < capacity) array = Cells("bench::field", capacity + capacity / 50);
      }
      const mpi::Redistribution same{
          cut.extents, static_cast<int>(pair / 3),   static_cast<int>(pair % 3),
          {},          counts_along(from, pair / 3), counts_along(to, pair % 3)};
      Field field(from, to, same, arrays, options);
      const std::vector<double> seconds =
          race_on_all_ranks({field.in_place(), field.as_slabs(), field.as_copy(),
                             field.by_alltoallv(), field.by_alltoallw()},
                            {rounds});
      for (std::size_t k = 0; k < 4; ++k) ratios[k].push_back(seconds[4] / seconds[k]);
      const double share = field.workspace_share();
      if (!prints) continue;
      std::printf("%-15s %zu to %zu %12.1f | %8.2f %8.2f %8.2f %8.2f | %8.1f%%\n", cut.name,
                  pair / 3, pair % 3, 1e3 * seconds[4], ratios[0].back(), ratios[1].back(),
                  ratios[2].back(), ratios[3].back(), 100 * share);
    }
  }
  const std::array<const char*, 4> names = {"In place", "In place, as slabs", "Copy",
                                            "Pack, MPI_Alltoallv, unpack"};
  for (std::size_t k = 0; prints && k < 4; ++k) {
    std::printf("%s: median %.2f, worst %.2f times as fast as MPI_Alltoallw.\n", names[k],
                median(ratios[k]), *std::min_element(ratios[k].begin(), ratios[k].end()));
  }
  if (prints) std::printf("Every result was verified.\n\n");
}

}  // namespace layout::bench
