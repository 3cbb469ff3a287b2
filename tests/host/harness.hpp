#pragma once

#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/host/caches.hpp>
#include <layout/transpose/host/passes/pass.hpp>
#include <support/strided.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <string>
#include <thread>
#include <vector>

namespace layout::test {

namespace host = detail::host;
using detail::Permutation;

/// Tests that expect certain methods in a plan need the same caches on every machine.
inline const host::Caches usual_caches = host::caches() = host::Caches();

/// The ways an execution space may run the workers of a pass.
enum class Order { rising, falling, threads };

inline detail::Workers workers_in(const Order& order) {
  const auto launch = [](const void* state, const std::string& /*label*/, int count,
                         detail::Workers::Task task) {
    const Order how = *static_cast<const Order*>(state);
    std::vector<std::thread> threads;
    for (int worker = 0; worker < count; ++worker) {
      if (how == Order::threads) {
        threads.emplace_back(task, worker);
      } else {
        task(how == Order::rising ? worker : count - 1 - worker);
      }
    }
    for (std::thread& thread : threads) thread.join();
  };
  return {launch, &order};
}

/// Bytes at a chosen distance past a cache line, between guards.
class Guarded {
 public:
  Guarded(const Bytes& contents, std::size_t misalignment)
      : size_(contents.size()), memory_(size_ + 4 * guard, pattern) {
    const auto address = reinterpret_cast<std::uintptr_t>(memory_.data());
    start_ = 2 * guard - address % guard + misalignment % guard;
    std::copy(contents.begin(), contents.end(), data());
  }

  std::byte* data() { return memory_.data() + start_; }

  bool guards_are_whole() {
    const auto untouched = [](std::byte value) { return value == pattern; };
    return std::all_of(memory_.data(), data(), untouched) &&
           std::all_of(data() + size_, memory_.data() + memory_.size(), untouched);
  }

  testing::AssertionResult holds(const Bytes& expected) {
    if (!guards_are_whole()) return testing::AssertionFailure() << "a guard was overwritten";
    if (size_ == 0 || std::memcmp(expected.data(), data(), size_) == 0) {
      return testing::AssertionSuccess();
    }
    const auto wrong = std::mismatch(expected.begin(), expected.end(), data()).first;
    return testing::AssertionFailure() << "byte " << wrong - expected.begin() << " is wrong";
  }

 private:
  static constexpr std::size_t guard = 64;
  static constexpr std::byte pattern{0xA5};

  std::size_t size_;
  Bytes memory_;
  std::size_t start_;
};

inline std::string name_of(const Permutation& p) {
  return "extents " + testing::PrintToString(p.extents) + ", axes " +
         testing::PrintToString(p.axes) + ", " + std::to_string(p.element_bytes) + "-byte elements";
}

/// Checks that the pass carries out the permutation within its workspace, and that its reverse
/// restores the input. Leaves the pass as it was.
inline testing::AssertionResult carries_out(host::Pass& pass, const Permutation& p, Order order,
                                            std::uint64_t seed) {
  const Bytes input = random_bytes(p.bytes(), seed);
  const Bytes result = naive_permute(input, p.extents, p.axes, p.element_bytes);
  Guarded array(input, seed);
  for (const Bytes* expected : {&result, &input}) {
    Guarded workspace(Bytes(pass.workspace_bytes(), std::byte{0x5A}), 0);
    pass.run(workers_in(order), array.data(), workspace.data());
    testing::AssertionResult outcome = array.holds(*expected);
    if (!workspace.guards_are_whole()) outcome = testing::AssertionFailure() << "workspace overrun";
    if (!outcome) {
      return outcome << (expected == &input ? " in reverse: " : ": ") << name_of(p) << ", seed "
                     << seed << "\n"
                     << pass.describe();
    }
    pass.reverse();
  }
  return testing::AssertionSuccess();
}

/// A permutation of `rank` axes whose extents lie in [1, longest].
inline Permutation random_permutation(std::mt19937_64& random, int rank, Index longest,
                                      Index element_bytes) {
  Permutation p{std::vector<Index>(rank), std::vector<int>(rank), element_bytes};
  for (Index& extent : p.extents) extent = between(random, 1, longest);
  std::iota(p.axes.begin(), p.axes.end(), 0);
  std::shuffle(p.axes.begin(), p.axes.end(), random);
  return p;
}

}  // namespace layout::test
