#pragma once

#include <benchmarks/cases.hpp>

#include <functional>
#include <memory>

namespace layout::bench {

/// One way to carry out a Case, or to copy or rewrite its bytes.
struct Method {
  enum Kind { in_place, out_of_place, plain_copy, plain_sweep };

  std::string name;
  Kind kind;
  std::function<bool(const Case&)> applies;
  /// Plans and runs. An in-place method ignores `output`.
  std::function<void(const Case&, std::byte* array, std::byte* output)> run;
};

/// memcpy, a sweep, deep_copy, and layout in each of its ways, on Kokkos's default host space.
std::vector<Method> kokkos_methods();

/// Kokkos, behind functions, so that only one file of the benchmark includes it.
std::shared_ptr<void> start_kokkos();
std::string kokkos_version();
int thread_count();
void on_every_thread(const std::function<void(int thread)>& body);
void copy_on_every_thread(std::byte* to, const std::byte* from, std::size_t bytes);
std::shared_ptr<std::byte> allocate(std::size_t bytes);

/// The part of [0, items) that a thread takes, as its first item. It ends where the next one
/// starts.
inline std::size_t first_of(std::size_t items, int thread) {
  return items * static_cast<std::size_t>(thread) / static_cast<std::size_t>(thread_count());
}

}  // namespace layout::bench
