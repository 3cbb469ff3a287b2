// layout-bench-copies [--csv FILE] [KIND [BYTES...]]: the copies that solvers make, beside
// deep_copy.
#include <benchmarks/copies/race.hpp>
#include <benchmarks/host_views.hpp>

#include <cmath>
#include <cstdlib>
#include <map>

namespace layout::bench {
namespace {

using Kokkos::ALL;
using Kokkos::subview;

int root(double elements, double degree) {
  return std::max(static_cast<int>(std::pow(elements, 1 / degree)), 2);
}

void haloed_grids(Table& table, double elements) {
  const int n = root(elements, 3);
  const Array<double***> grid("grid", n + 4, n + 4, n + 4);
  const Kokkos::pair<int, int> inside(2, n + 2);
  const auto interior = subview(grid, inside, inside, inside);
  table.row("interior to dense", Array<double***>("dense", n, n, n), interior);
  table.row("interior from dense", interior, Array<double***>("dense", n, n, n));
  table.row("interior to Left", Array<double***, Left>("left", n, n, n), interior);
}

/// Their grids are no larger than those of the other cases.
void faces(Table& table, double elements) {
  const int n = std::min(root(elements, 2), 320);
  const Array<double***> grid("grid", n, n, n);
  const Kokkos::pair<int, int> all(0, n);
  const Kokkos::pair<int, int> halo(1, 3);
  table.row("face, slowest axis", Array<double***>("x", 2, n, n), subview(grid, halo, all, all));
  table.row("face, middle axis", Array<double***>("y", n, 2, n), subview(grid, all, halo, all));
  table.row("face, fastest axis", Array<double***>("z", n, n, 2), subview(grid, all, all, halo));
  table.row("face into a halo", subview(grid, all, all, halo), Array<double***>("z", n, n, 2));
  table.row("plane, fastest axis", Array<double**>("plane", n, n), subview(grid, ALL, ALL, 1));
  table.row("plane into a grid", subview(grid, ALL, ALL, 1), Array<double**>("plane", n, n));
  table.row("plane to Left", Array<double**, Left>("plane", n, n), subview(grid, ALL, ALL, 1));
}

void variables(Table& table, double elements) {
  const int n = root(std::min(elements, 1e7), 3);
  const Array<double****> state("state", n, n, n, 5);
  const auto one = subview(state, ALL, ALL, ALL, 2);
  table.row("variable of five, same order", Array<double***>("one", n, n, n), one);
  table.row("variable of five, filled", one, Array<double***>("one", n, n, n));
  table.row("variable of five, to Left", Array<double***, Left>("one", n, n, n), one);
  table.row("variable of five, from Left", one, Array<double***, Left>("one", n, n, n));
}

void records(Table& table, double elements) {
  const auto count = [&](int fields) { return root(elements / fields, 1); };
  table.row("equal layouts", Array<double**>("a", count(3), 3), Array<double**>("b", count(3), 3));
  for (const int fields : {3, 7}) {
    const Array<double**> structures("structures", count(fields), fields);
    const Array<double**, Left> arrays("arrays", count(fields), fields);
    table.row("particles of " + std::to_string(fields) + " to Left", arrays, structures);
    table.row("particles of " + std::to_string(fields) + " to Right", structures, arrays);
  }
  table.row("blocks of 5 x 5 to Left", Array<double***, Left>("a", count(25), 5, 5),
            Array<double***>("b", count(25), 5, 5));
}

/// Races a scaling with the plain copy. It also gives what the changes of precision are held to.
void matrices(Table& table, double elements) {
  const int m = root(elements, 2) * 9 / 8;
  const int n = static_cast<int>(elements / m);
  const Array<double**> rows("rows", m, n);
  const Array<double**, Left> cols("cols", m, n);
  const Array<float**> floats("floats", m, n);
  table.row("matrix to Left", cols, rows);
  table.row("matrix to Left, float to double", cols, floats);
  table.row("matrix to Right, double to float", floats, cols);
  table.row("equal layouts, float to double", rows, floats);
  table.row("equal layouts, double to float", floats, rows);

  number(rows, 0);
  const std::size_t bytes = rows.size() * sizeof(double);
  const auto scale = [&] { transform_copy(cols, rows, [](double x) { return 2 * x; }); };
  const auto seconds = race({{[&] { convert_copy(cols, rows); }}, {scale}}, rules_for(bytes));
  for (int k = 0; k < m * n; ++k) {
    if (cols(k % m, k / m) != 2 * rows(k % m, k / m)) throw std::runtime_error("a wrong scaling");
  }
  std::printf("%-34s %10zu %11.2f   %.2f of the plain copy\n", "matrix to Left, scaled", bytes,
              1e6 * seconds[1], seconds[0] / seconds[1]);
}

}  // namespace
}  // namespace layout::bench

int main(int argc, char** argv) try {
  using namespace layout::bench;
  std::string csv;
  if (argc > 2 && argv[1] == std::string("--csv")) {
    csv = argv[2];
    argc -= 2;
    argv += 2;
  }
  std::vector<double> sizes{1.2e3, 3e4, 5e5, 8e6, 2.4e8};
  if (argc > 2) sizes.clear();
  for (int k = 2; k < argc; ++k) {
    sizes.push_back(std::strtod(argv[k], nullptr));
    if (sizes.back() < 1e3 || sizes.back() > 4e9) {
      throw std::invalid_argument("a size is a number of bytes from 1e3 to 4e9");
    }
  }
  std::map<std::string, void (*)(Table&, double)> kinds{{"grids", haloed_grids},
                                                        {"faces", faces},
                                                        {"variables", variables},
                                                        {"records", records},
                                                        {"matrices", matrices}};
  if (argc > 1 && argv[1] != std::string("all")) {
    if (kinds.count(argv[1]) == 0) {
      throw std::invalid_argument(
          "the kinds are all, faces, grids, matrices, records and variables");
    }
    kinds = {*kinds.find(argv[1])};
  }
  const auto kokkos = start_kokkos();
  Table table(csv);
  std::printf("Kokkos %d, %d thread(s)\n%-34s %10s %11s %12s %10s\n", KOKKOS_VERSION,
              thread_count(), "copy", "bytes", "us", "x deep_copy", "of memcpy");
  for (const double bytes : sizes) {
    for (const auto& kind : kinds) {
      table.begin(kind.first);
      kind.second(table, bytes / 8);
    }
    std::puts("");
  }
  std::printf("At worst %.2f times deep_copy\n", table.worst());
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "layout-bench-copies: %s\n", error.what());
  return 1;
}
