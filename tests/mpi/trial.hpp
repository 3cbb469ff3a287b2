#pragma once
// One redistribution of random bytes, checked against a naive copy of the whole array.

#include "cases.hpp"
#include "spy.hpp"

#include <layout/mpi.hpp>
#include <support/naive.hpp>

#include <gtest/gtest.h>

#include <cstdint>
#include <string>

namespace layout::test {

using Space = Kokkos::DefaultExecutionSpace;
using Sizes = std::vector<std::size_t>;

inline int my_rank() {
  return rank_in(MPI_COMM_WORLD);
}

inline int ranks() {
  return size_of(MPI_COMM_WORLD);
}

/// The part of a row-major array that has `slab`'s indices along `axis`.
inline Bytes cut(const Bytes& whole, const Sizes& extents, std::size_t axis,
                 const mpi::Slab& slab) {
  Bytes part;
  if (whole.empty()) return part;
  std::size_t inner = whole.size();
  for (std::size_t k = 0; k <= axis; ++k) inner /= extents[k];
  for (std::size_t at = slab.start * inner; slab.count > 0 && at < whole.size();
       at += extents[axis] * inner) {
    part.insert(part.end(), &whole[at], &whole[at] + slab.count * inner);
  }
  return part;
}

/// A rank's storage: exactly its capacity, between guard bytes, `offset` bytes off alignment.
class Trial {
 public:
  /// `change` has all its axes spelled out, and none negative.
  Trial(const mpi::Redistribution& change, std::size_t element_bytes, std::size_t offset = 0)
      : slabs_(mpi::slabs(MPI_COMM_WORLD, change)),
        element_bytes_(element_bytes),
        start_(guard_bytes + offset),
        initial_(random_bytes(start_ + slabs_.capacity * element_bytes + guard_bytes, 1)),
        memory_("storage", initial_.size()) {
    std::size_t bytes = element_bytes;
    Sizes result_extents;
    for (const int axis : change.axes) {
      bytes *= result_extents.emplace_back(change.extents[axis]);
    }
    const Bytes whole = random_bytes(bytes, bytes);
    const Bytes result = naive_permute(whole, {change.extents.begin(), change.extents.end()},
                                       change.axes, static_cast<std::int64_t>(element_bytes));
    const auto split = std::find(change.axes.begin(), change.axes.end(), change.to);
    expected_ = cut(result, result_extents, split - change.axes.begin(), slabs_.after);
    const Bytes input = cut(whole, change.extents, change.from, slabs_.before);
    std::copy(input.begin(), input.end(), &initial_[start_]);
    Kokkos::deep_copy(memory_, on_host(initial_));
  }

  template <class Element>
  Kokkos::View<Element*> storage() const {
    return Kokkos::View<Element*>(reinterpret_cast<Element*>(memory_.data() + start_),
                                  slabs_.capacity);
  }

  /// For element sizes that are chosen at run time.
  mpi::detail::Storage untyped() const {
    return {memory_.data() + start_, slabs_.capacity, element_bytes_};
  }

  bool holds_the_input() const { return contents() == initial_; }

  bool holds_the_result() const {
    const Bytes now = contents();
    return std::equal(expected_.begin(), expected_.end(), &now[start_]) &&
           std::equal(now.data(), &now[start_], initial_.begin()) &&
           std::equal(now.end() - guard_bytes, now.end(), initial_.end() - guard_bytes);
  }

 private:
  static constexpr std::ptrdiff_t guard_bytes = 64;

  static Kokkos::View<char*, Kokkos::HostSpace> on_host(Bytes& bytes) {
    return Kokkos::View<char*, Kokkos::HostSpace>(reinterpret_cast<char*>(bytes.data()),
                                                  bytes.size());
  }

  Bytes contents() const {
    Bytes bytes(initial_.size());
    Kokkos::deep_copy(on_host(bytes), memory_);
    return bytes;
  }

  mpi::Slabs slabs_;
  std::size_t element_bytes_;
  std::size_t start_;
  Bytes initial_;
  Bytes expected_;
  Kokkos::View<char*> memory_;
};

/// Any rank up to 4, any two axes, any final order, and in half the cases any split.
inline mpi::Redistribution random_change(std::mt19937_64& random, std::size_t elements) {
  mpi::Redistribution change;
  const std::size_t rank = 2 + random() % 3;
  for (std::size_t axis = 0; axis < rank; ++axis) {
    const std::size_t most = axis + 1 == rank ? elements : std::size_t{2} << random() % 7;
    elements =
        std::max<std::size_t>(elements / change.extents.emplace_back(1 + random() % most), 1);
    change.axes.push_back(static_cast<int>(axis));
  }
  std::shuffle(change.extents.begin(), change.extents.end(), random);
  std::shuffle(change.axes.begin(), change.axes.end(), random);
  change.from = static_cast<int>(random() % rank);
  change.to = static_cast<int>(random() % rank);
  if (change.from != change.to && random() % 2 == 0) {
    change.counts_before = random_counts(change.extents[change.from], ranks(), random);
    change.counts_after = random_counts(change.extents[change.to], ranks(), random);
  }
  return change;
}

/// The device backend on the default space, with the spy told which memory is the device's.
class WatchedDevice final : public mpi::detail::DeviceBackend<Space> {
 public:
  using DeviceBackend::DeviceBackend;

  std::byte* allocate(detail::Index bytes) override {
    std::byte* memory = DeviceBackend::allocate(bytes);
    messages.watched_begin = memory;
    messages.watched_end = memory + bytes;
    return memory;
  }
};

}  // namespace layout::test
