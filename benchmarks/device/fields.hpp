#pragma once
// Changes of layout in place: fields of any rank, padding, and blocks of a larger matrix.

#include "timing.hpp"

#include <layout/detail/data_type.hpp>
#include <layout/layout.hpp>

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <string>

namespace layout::bench {

/// Exact in a float, and the same at no two addresses a multiple of a small number apart.
template <class Value>
KOKKOS_INLINE_FUNCTION Value mark(std::size_t offset) {
  return static_cast<Value>(offset % 16'777'213);
}

template <class Value>
void mark_elements(const Kokkos::View<Value*>& memory) {
  Kokkos::parallel_for(
      "bench::mark", Range(0, memory.size()),
      KOKKOS_LAMBDA(std::size_t at) { memory(at) = mark<Value>(at); });
}

/// Where the elements lie before and after a change.
struct Change {
  int rank;
  std::size_t extents[6], from[6], to[6];
};

template <class Value>
void verify_change(const Kokkos::View<Value*>& memory, std::size_t count, const Change& change,
                   const std::string& name) {
  std::size_t wrong = 0;
  Kokkos::parallel_reduce(
      "bench::verify", Range(0, count),
      KOKKOS_LAMBDA(std::size_t rest, std::size_t & sum) {
        std::size_t from = 0;
        std::size_t to = 0;
        for (int k = 0; k < change.rank; rest /= change.extents[k++]) {
          from += rest % change.extents[k] * change.from[k];
          to += rest % change.extents[k] * change.to[k];
        }
        if (memory(to) != mark<Value>(from)) ++sum;
      },
      wrong);
  if (wrong > 0) throw std::runtime_error(name + ": " + std::to_string(wrong) + " wrong elements");
}

/// Prints the copy in GB/s, then deep_copy into a second array and `in_place` as shares of it.
template <class Value, int Rank, class From, class To, class InPlace>
void print_change(const std::string& kind, const From& before, const To& after,
                  const InPlace& in_place) {
  using Data = typename detail::Dynamic<Value, Rank>::type;
  using Source = Kokkos::View<Data, From, Kokkos::MemoryUnmanaged>;
  using Target = Kokkos::View<Data, To, Kokkos::MemoryUnmanaged>;
  const std::size_t span = std::max(Source(nullptr, before).span(), Target(nullptr, after).span());
  const Kokkos::View<Value*> memory("memory", span);
  const Kokkos::View<Value*> output("output", span);
  const Source source(memory.data(), before);
  const Target target(output.data(), after);

  Change change{Rank, {}, {}, {}};
  std::string name = kind + (sizeof(Value) == 4 ? ", floats " : ", doubles ");
  for (int k = 0; k < Rank; ++k) {
    change.extents[k] = source.extent(k);
    change.from[k] = source.stride(k);
    change.to[k] = target.stride(k);
    name += (k > 0 ? "x" : "") + std::to_string(source.extent(k));
  }
  const auto fill = [&] { mark_elements(memory); };
  const std::size_t bytes = source.size() * sizeof(Value);
  const double copy =
      throughput(span * sizeof(Value), fill, [&] { Kokkos::deep_copy(output, memory); });
  const double peer = throughput(bytes, fill, [&] { Kokkos::deep_copy(target, source); });
  verify_change(output, source.size(), change, "deep_copy of " + name);
  const double ours = throughput(bytes, fill, [&] { in_place(source); });
  verify_change(memory, source.size(), change, name);
  std::printf("%-50s %9.1f %9.3f %9.3f\n", name.c_str(), copy, peer / copy, ours / copy);
  std::fflush(stdout);
}

template <class Value, class... Extents>
void print_field(Extents... extents) {
  constexpr int rank = sizeof...(Extents);
  const Kokkos::LayoutRight right(static_cast<std::size_t>(extents)...);
  const Kokkos::LayoutLeft left(static_cast<std::size_t>(extents)...);
  print_change<Value, rank>("to Left", right, left, [](auto view) {
    static_cast<void>(convert_inplace<Kokkos::LayoutLeft>(Space(), view));
  });
  print_change<Value, rank>("to Right", left, right, [](auto view) {
    static_cast<void>(convert_inplace<Kokkos::LayoutRight>(Space(), view));
  });
}

template <class Value>
void print_gaps(std::size_t rows, std::size_t cols, std::size_t pitch) {
  using Stride = Kokkos::LayoutStride;
  const auto print = [&](const char* kind, const Stride& before, const Stride& after) {
    Options options;
    options.overwrite_gaps = true;
    options.capacity = rows * pitch;
    print_change<Value, 2>(kind, before, after, [&](auto view) {
      static_cast<void>(convert_inplace(Space(), view, after, options));
    });
  };
  const Stride padded(rows, pitch, cols, 1);
  const Stride packed(rows, cols, cols, 1);
  print("remove padding", padded, packed);
  print("add padding", packed, padded);
  if (rows >= cols && rows < 2 * cols) {
    print("square block", Stride(cols, pitch, cols, 1), Stride(cols, 1, cols, pitch));
  }
}

/// `quick` takes arrays so small that only their results mean anything.
template <class Value>
void print_fields(bool quick) {
  std::printf("\n%-50s copy GB/s deep_copy  in place\n", "fields and gaps");
  const auto of = [quick](std::size_t extent) { return quick ? 3 + extent % 7 : extent; };
  print_field<Value>(of(9001), of(8999));
  print_field<Value>(of(401), of(409), of(419));
  print_field<Value>(of(512), of(384), of(400));
  print_field<Value>(of(89), of(97), of(101), of(103));
  print_field<Value>(of(37), of(41), of(43), of(31), of(47));
  print_field<Value>(of(19), of(23), of(17), of(21), of(20), of(29));
  print_field<Value>(of(131'071), 5, 5, 5, 5);
  print_gaps<Value>(of(8191) + 2, of(8191), of(8191) + 9);
  print_gaps<Value>(of(1'000'003), of(100), of(100) + 28);
}

}  // namespace layout::bench
