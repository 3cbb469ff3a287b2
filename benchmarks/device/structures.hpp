#pragma once
// Copies of an array of structures, one structure a thread: directly, and through the warp.

#include "timing.hpp"

#include <layout/coalesced_ptr.hpp>

#include <cstdint>
#include <cstdio>
#include <stdexcept>

namespace layout::bench {

template <unsigned Words>
struct Structure {
  std::uint32_t word[Words];
};

enum class Access { direct, warp, direct_gather, coalesced_gather };

/// The count of structures is a power of two, so an odd factor scatters the indices.
KOKKOS_INLINE_FUNCTION std::size_t source_of(std::size_t at, std::size_t count, bool gathers) {
  return gathers ? (at * 0x9E3779B1U) & (count - 1) : at;
}

template <Access Kind, class T>
struct CopyStructures {
  const T* from;
  T* to;
  std::size_t count;

  KOKKOS_INLINE_FUNCTION void operator()(std::size_t at) const {
    if constexpr (Kind == Access::warp) {
      warp_store_contiguous(to + at, warp_load_contiguous(from + at));
    } else if constexpr (Kind == Access::coalesced_gather) {
      *coalesced_ptr<T>(to + at) = *coalesced_ptr<const T>(from + source_of(at, count, true));
    } else {
      to[at] = from[source_of(at, count, Kind == Access::direct_gather)];
    }
  }
};

using Words = Kokkos::View<std::uint32_t*>;

inline void number_words(const Words& words) {
  Kokkos::parallel_for(
      "bench::number", Range(0, words.size()),
      KOKKOS_LAMBDA(std::size_t at) { words(at) = static_cast<std::uint32_t>(at); });
}

inline void verify_copied(const Words& copy, std::size_t words, bool gathers) {
  const std::size_t count = copy.size() / words;
  std::size_t wrong = 0;
  Kokkos::parallel_reduce(
      "bench::verify", Range(0, copy.size()),
      KOKKOS_LAMBDA(std::size_t at, std::size_t & sum) {
        if (copy(at) != source_of(at / words, count, gathers) * words + at % words) ++sum;
      },
      wrong);
  if (wrong > 0) throw std::runtime_error("a copy of structures is wrong");
}

template <Access Kind, unsigned Size>
double measure_copy(const Words& from, const Words& to) {
  using T = Structure<Size>;
  const CopyStructures<Kind, T> copy{reinterpret_cast<const T*>(from.data()),
                                     reinterpret_cast<T*>(to.data()), from.size() / Size};
  const double speed = throughput(
      from.size() * sizeof(std::uint32_t), [&] { Kokkos::deep_copy(to, 0); },
      [&] { Kokkos::parallel_for("bench::copy", Range(0, copy.count), copy); });
  verify_copied(to, Size, Kind == Access::direct_gather || Kind == Access::coalesced_gather);
  return speed;
}

template <unsigned Size>
void print_structure_row(std::size_t most_bytes) {
  std::size_t count = 1;
  while (2 * count * sizeof(Structure<Size>) <= most_bytes) count *= 2;
  const Words from("from", count * Size);
  const Words to("to", count * Size);
  number_words(from);
  std::printf("%-18u %9.1f %9.1f %14.1f %14.1f\n", Size,
              measure_copy<Access::direct, Size>(from, to),
              measure_copy<Access::warp, Size>(from, to),
              measure_copy<Access::direct_gather, Size>(from, to),
              measure_copy<Access::coalesced_gather, Size>(from, to));
}

inline void print_structures(std::size_t most_bytes) {
  std::printf("\n%-18s %9s %9s %14s %14s\n", "words (GB/s)", "direct", "warp", "direct gather",
              "coalesced_ptr");
  print_structure_row<3>(most_bytes);
  print_structure_row<8>(most_bytes);
  print_structure_row<15>(most_bytes);
  print_structure_row<32>(most_bytes);
}

}  // namespace layout::bench
