// Transposes a few large Views in place, checks every element, and compares with deep_copy.
#include <benchmarks/measure.hpp>

#include <cstdio>
#include <exception>

int main() try {
  using namespace layout::bench;
  const auto kokkos = start_kokkos();
  std::vector<Method> methods;
  for (const Method& method : kokkos_methods()) {
    if (method.name == "layout" || method.name == "deep_copy") methods.push_back(method);
  }
  std::printf("Transposing Views of doubles on %d threads. Every element is checked.\n\n",
              thread_count());
  std::printf("%-14s %7s %26s %26s\n", "shape", "MB", "layout::transpose_inplace",
              "Kokkos::deep_copy");
  for (const Case& c : {matrix(6000, 6000, 8), matrix(4000, 9000, 8), matrix(5003, 7919, 8),
                        matrix(5'000'000, 7, 8)}) {
    std::printf("%-14s %7.0f", c.name().c_str(), static_cast<double>(c.bytes()) / 1e6);
    for (const Measurement& result : measure(c, methods, 3)) {
      std::printf(" %7.1f ms %6.1f MB extra", result.seconds * 1e3, result.extra_bytes / 1e6);
    }
    std::printf("\n");
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "layout-demo: %s\n", error.what());
  return 1;
}
