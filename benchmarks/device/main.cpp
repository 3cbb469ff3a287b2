// Measures the default execution space, which is the GPU when Kokkos has one.

#include "fields.hpp"
#include "planning.hpp"
#include "sizes.hpp"
#include "structures.hpp"
#include "transposes.hpp"

#include <cstdio>
#include <exception>
#include <random>
#include <string>

namespace layout::bench {
namespace {

/// `shrink` divides the extents, for a run that only checks the results.
void run(int shapes_a_suite, std::size_t shrink) {
  std::mt19937_64 random(1);
  const auto between = [&](std::size_t least, std::size_t end) {
    return least + random() % (end - least);
  };
  std::vector<Shape> general, skinny, squares;
  for (int k = 0; k < shapes_a_suite; ++k) {
    general.push_back({between(1000, 10'000) / shrink, between(1000, 10'000) / shrink});
    const std::size_t records = between(1'000'000, 10'000'000) / shrink / shrink;
    const std::size_t fields = between(2, 32);
    skinny.push_back(k % 2 == 0 ? Shape{records, fields} : Shape{fields, records});
    if (k % 4 == 0) squares.push_back({general.back().rows, general.back().rows});
  }

  std::printf("Doubles on %s. Methods are given as shares of the copy.\n", Space::name());
  const double general_share = print_transposes("general", general);
  const double skinny_share = print_transposes("skinny", skinny);
  print_transposes("square", squares);
  print_fields<double>(shrink > 1);
  print_fields<float>(shrink > 1);
  print_planning(shrink > 1 ? 14 : 2000);
  print_model(shrink > 1 ? 1 : 41);
  print_structures((std::size_t{256} << 20U) / shrink / shrink);
  print_sizes(shrink > 1);
  std::printf("\nEvery result was verified.\n");
  if (shrink == 1) {
    std::printf(
        "automatic: %.2f of a copy on general shapes and %.2f on skinny ones. The mark "
        "for a GPU is 0.40 for both.\n",
        general_share, skinny_share);
  }
}

}  // namespace
}  // namespace layout::bench

int main(int argc, char** argv) {
  // Kokkos for a GPU cannot start without one, and the planner does not need it.
  if (argc == 2 && std::string(argv[1]) == "--planning") {
    layout::bench::print_planning(2000);
    layout::bench::print_model(41);
    return 0;
  }
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const bool quick = argc == 2 && std::string(argv[1]) == "--quick";
  if (argc > 1 && !quick) {
    std::fprintf(stderr,
                 "Usage: layout-bench-device [--quick | --planning]\n\n"
                 "Needs 5 GB of device memory, and 11 GB for its last row.\n"
                 "--quick checks a few small arrays.\n"
                 "--planning times the planner and prints the model. It needs no GPU.\n");
    return std::string(argv[1]) == "--help" ? 0 : 2;
  }
  try {
    layout::bench::run(quick ? 2 : 12, quick ? 20 : 1);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "layout-bench-device: %s\n", error.what());
    return 1;
  }
}
