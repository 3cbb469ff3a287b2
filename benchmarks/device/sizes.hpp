#pragma once
// One-shot calls and plans at the sizes of the model in planning.hpp, to check that model.

#include "fields.hpp"
#include "large_shapes.hpp"

#include <cstdio>
#include <exception>
#include <utility>
#include <vector>

namespace layout::bench {

/// A field of rank 3. The copy moves one half of the array onto the other and back, so that the
/// largest size needs no second array. It counts for two launches.
inline void print_size(double size) {
  const std::vector<detail::Index> extents = field_of_size(size, 1).extents;
  const auto a = static_cast<std::size_t>(extents[0]);
  const auto b = static_cast<std::size_t>(extents[1]);
  const auto c = static_cast<std::size_t>(extents[2]);
  Kokkos::View<double*> memory;
  try {
    memory = Kokkos::View<double*>("memory", a * b * c);
  } catch (const std::exception&) {
    std::printf("%15.1f MB does not fit the device\n", size / 1e6);
    return;
  }
  const Kokkos::View<double***, Kokkos::LayoutRight, Kokkos::MemoryUnmanaged> field(memory.data(),
                                                                                    a, b, c);
  const std::size_t bytes = memory.size() * sizeof(double);
  const auto fill = [&] { mark_elements(memory); };
  const std::size_t half = memory.size() / 2;
  const auto front = Kokkos::subview(memory, std::pair<std::size_t, std::size_t>(0, half));
  const auto back = Kokkos::subview(memory, std::pair(half, 2 * half));
  const double copy = throughput(bytes, fill, [&] {
    Kokkos::deep_copy(Space(), front, back);
    Kokkos::deep_copy(Space(), back, front);
  });
  const auto share = [&](const char* name, const auto& run) {
    const double speed = throughput(bytes, fill, run);
    verify_change(memory, memory.size(), {3, {a, b, c}, {b * c, c, 1}, {1, a, a * b}}, name);
    return speed / copy;
  };
  const double one_shot = share("a one-shot call", [&] {
    auto handle = field;
    static_cast<void>(convert_inplace<Kokkos::LayoutLeft>(Space(), handle));
  });
  Plan<Space> plan(Space(), {{a, b, c}, sizeof(double)}, {2, 1, 0});
  const double planned = share("a plan", [&] { plan.run(static_cast<void*>(memory.data())); });
  std::printf("%15.1f MB %9.1f %9.3f %9.3f %12.1f\n", size / 1e6, copy, one_shot, planned,
              static_cast<double>(plan.workspace_bytes()) / 1e6);
  std::fflush(stdout);
}

/// `quick` takes arrays so small that only their results mean anything.
inline void print_sizes(bool quick) {
  std::printf("\n%-18s copy GB/s  one-shot      plan workspace MB\n", "sizes");
  for (const double size : field_bytes) {
    // Without a GPU, the largest would take the host's memory.
    if (quick || size <= 1e9 || !detail::runs_on_host<Space>) print_size(quick ? size / 1e4 : size);
  }
}

}  // namespace layout::bench
