#include <benchmarks/method.hpp>
#include <layout/layout.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <array>
#include <cstring>

namespace layout::bench {
namespace {

using Space = Kokkos::DefaultHostExecutionSpace;

template <class Element, class Layout>
Kokkos::View<Element**, Layout, Space> matrix_at(const Case& c, std::byte* data) {
  return Kokkos::View<Element**, Layout, Space>(reinterpret_cast<Element*>(data), c.extents[0],
                                                c.extents[1]);
}

/// Calls `body` with an element of the case's size. Returns false when there is no such type.
template <class Body>
bool with_element(const Case& c, const Body& body) {
  switch (c.element_bytes) {
    case 1:
      return body(std::uint8_t{}), true;
    case 2:
      return body(std::uint16_t{}), true;
    case 4:
      return body(float{}), true;
    case 8:
      return body(double{}), true;
    case 16:
      return body(Kokkos::complex<double>{}), true;
    default:
      return false;
  }
}

bool is_typed_matrix(const Case& c) {
  return c.is_matrix() && with_element(c, [](auto /*element*/) {});
}

void copy_bytes(const Case& c, std::byte* array, std::byte* output) {
  copy_on_every_thread(output, array, c.bytes());
}

/// Reads and writes every byte once, where it lies: the limit of one pass in place.
void sweep_bytes(const Case& c, std::byte* array, std::byte* /*output*/) {
  static volatile std::uint64_t nothing = 0;  // Unknown to the compiler, so the stores stay.
  constexpr std::size_t line = 64;
  constexpr std::size_t ahead = 4096;
  on_every_thread([&](int thread) {
    const std::uint64_t mask = nothing;
    const std::size_t end = first_of(c.bytes() / line, thread + 1) * line;
    for (std::size_t at = first_of(c.bytes() / line, thread) * line; at < end; at += line) {
      __builtin_prefetch(array + std::min(at + ahead, end), 0, 2);
      auto* words = reinterpret_cast<std::uint64_t*>(array + at);
      for (std::size_t k = 0; k < line / sizeof mask; ++k) words[k] ^= mask;
    }
  });
}

constexpr std::size_t most_copied_axes = 6;

bool has_view_type(const Case& c) {
  return c.extents.size() <= most_copied_axes && with_element(c, [](auto /*element*/) {});
}

void copy_permuted(const Case& c, std::byte* array, std::byte* output) {
  with_element(c, [&](auto element) {
    using Element = decltype(element);
    if (c.is_matrix()) {
      return convert_copy(matrix_at<Element, Kokkos::LayoutLeft>(c, output),
                          matrix_at<Element, Kokkos::LayoutRight>(c, array));
    }
    Kokkos::LayoutRight from(1, 1, 1, 1, 1, 1);
    Kokkos::LayoutRight to = from;
    std::array<int, most_copied_axes> axes{0, 1, 2, 3, 4, 5};
    for (std::size_t k = 0; k < c.axes.size(); ++k) {
      axes.at(k) = c.axes[k];
      from.dimension[k] = c.extents[k];
      to.dimension[k] = c.extents[c.axes[k]];
    }
    using Field = Kokkos::View<Element******, Kokkos::LayoutRight, Space>;
    permute_copy(Field(reinterpret_cast<Element*>(output), to),
                 Field(reinterpret_cast<Element*>(array), from), axes);
  });
}

void copy_between_layouts(const Case& c, std::byte* array, std::byte* output) {
  with_element(c, [&](auto element) {
    Kokkos::deep_copy(matrix_at<decltype(element), Kokkos::LayoutLeft>(c, output),
                      matrix_at<decltype(element), Kokkos::LayoutRight>(c, array));
  });
}

Method ours(const char* name, Algorithm algorithm) {
  const auto run = [algorithm](const Case& c, std::byte* array, std::byte* /*output*/) {
    Options options;
    options.algorithm = algorithm;
    if (!is_typed_matrix(c)) {
      return Plan<Space>(Space(), {c.extents, c.element_bytes}, c.axes, options).run(array);
    }
    with_element(c, [&](auto element) {
      auto view = matrix_at<decltype(element), Kokkos::LayoutRight>(c, array);
      transpose_inplace(view, options);
    });
  };
  return {name, Method::in_place, [](const Case& /*any*/) { return true; }, run};
}

}  // namespace

std::vector<Method> kokkos_methods() {
  return {{"memcpy", Method::plain_copy, [](const Case& /*any*/) { return true; }, copy_bytes},
          ours("layout", Algorithm::automatic),
          {"copy", Method::out_of_place, has_view_type, copy_permuted},
          {"sweep", Method::plain_sweep, [](const Case& /*any*/) { return true; }, sweep_bytes},
          ours("tiled", Algorithm::tiled),
          ours("c2r", Algorithm::c2r),
          ours("r2c", Algorithm::r2c),
          ours("cycles", Algorithm::cycles),
          {"deep_copy", Method::out_of_place, is_typed_matrix, copy_between_layouts}};
}

std::shared_ptr<void> start_kokkos() {
  Kokkos::initialize();
  return {nullptr, [](void* /*nothing*/) { Kokkos::finalize(); }};
}

std::string kokkos_version() {
  return std::to_string(KOKKOS_VERSION / 10000) + "." + std::to_string(KOKKOS_VERSION / 100 % 100) +
         "." + std::to_string(KOKKOS_VERSION % 100) + " on " + Space::name();
}

int thread_count() {
  return Space().concurrency();
}

void on_every_thread(const std::function<void(int)>& body) {
  Kokkos::RangePolicy<Space> threads(0, thread_count());
  threads.set_chunk_size(1);
  Kokkos::parallel_for("bench::threads", threads, [&](int thread) { body(thread); });
  Space().fence();
}

void copy_on_every_thread(std::byte* to, const std::byte* from, std::size_t bytes) {
  on_every_thread([&](int thread) {
    const std::size_t first = first_of(bytes, thread);
    std::memcpy(to + first, from + first, first_of(bytes, thread + 1) - first);
  });
}

std::shared_ptr<std::byte> allocate(std::size_t bytes) {
  const Kokkos::View<char*, Space> view("bench::array", bytes);
  return {reinterpret_cast<std::byte*>(view.data()), [view](std::byte* /*freed with the View*/) {}};
}

}  // namespace layout::bench
