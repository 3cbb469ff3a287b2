// layout-bench-mpi [SUITES]. With no argument, it runs all of them.
// `messages` is `boxes` without shared buffers, as between machines.

#include "suites.hpp"

#include <benchmarks/measure.hpp>

#include <cstdio>
#include <map>
#include <string>
#include <vector>

int main(int argc, char** argv) {
  using namespace layout::bench;
  MPI_Init(&argc, &argv);
  const std::map<std::string, void (*)(bool)> suites = {
      {"boxes", [](bool prints) { run_boxes(prints, true); }},
      {"messages", [](bool prints) { run_boxes(prints, false); }},
      {"pencils", run_pencils},
      {"halos", run_halos},
      {"slabs", run_slabs},
      {"planning", run_planning}};
  std::vector<std::string> names(argv + 1, argv + argc);
  if (names.empty()) names = {"boxes", "messages", "pencils", "halos", "slabs", "planning"};
  const bool known = std::all_of(names.begin(), names.end(),
                                 [&](const std::string& name) { return suites.count(name) > 0; });
  if (known) {
    const auto kokkos = start_kokkos();
    for (const std::string& name : names) suites.at(name)(rank_of_world() == 0);
  } else if (rank_of_world() == 0) {
    std::fprintf(
        stderr,
        "usage: layout-bench-mpi [boxes] [messages] [pencils] [halos] [slabs] [planning]\n");
  }
  MPI_Finalize();
  return known ? 0 : 2;
}
