#pragma once
// Stands in for CUDA or HIP, with host memory and host teams. It keeps their rules for errors, lazy
// loading and stream capture, counts what it is asked, and fails when told to.

#include <layout/transpose/kokkos/device_runtime.hpp>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <set>
#include <stdexcept>
#include <string>
#include <typeindex>
#include <utility>

namespace layout::test {

enum class Fault { none, no_memory, bad_launch, in_capture, of_the_user };

struct FakeState {
  int device =
      0;  ///< Of every instance. The library keeps things for each, so tests take new ones.
  int current_device = 0;
  bool has_pools = true;  ///< Without, it is like HIP.
  double bandwidth = 1e8;
  int most_lanes = 1024;
  Fault pending = Fault::none;
  bool is_relaxed = false, is_capturing = false, capture_is_broken = false;
  int loads_left = -1, launches_left = -1;  ///< Before a failure. Negative for no end.
  std::size_t most_bytes = SIZE_MAX;        ///< Of an allocation.
  int queries = 0, launches = 0, pools = 0, allocations = 0;
  std::set<std::pair<int, std::type_index>> loaded;
  bool has_launched = false, has_loaded_late = false;
};

inline FakeState fake;

inline void take_new_device() {
  const int device = fake.device + 1;
  fake = {};
  fake.device = device;
}

struct FakeRuntime {
  using CaptureMode = bool;
  using Pool = FakeState*;

  static constexpr bool is_gpu = true, has_pools = true, relaxed = true;
  static constexpr Fault success = Fault::none;

  static Fault pending_error() { return fake.pending; }
  static void clear_error() { fake.pending = success; }
  static const char* text_of(Fault fault) {
    return fault == Fault::bad_launch ? "too many resources" : "another error";
  }

  template <class Space>
  static int device_of(const Space& /*space*/) {
    return fake.device;
  }
  static bool get_device(int& device) { return (device = fake.current_device) >= 0; }
  static bool set_device(int device) { return (fake.current_device = device) >= 0; }
  static void exchange_capture_mode(bool& mode) { std::swap(mode, fake.is_relaxed); }

  static detail::teams::Gpu gpu(int /*device*/) {
    ++fake.queries;
    return {1, 96 << 10, 48 << 10, fake.bandwidth};
  }

  static void* allocate(std::size_t bytes) {
    if (!capture_allows()) return nullptr;
    if (bytes > fake.most_bytes || fake.current_device != fake.device) {
      fake.pending = Fault::no_memory;
      return nullptr;
    }
    ++fake.allocations;
    return std::malloc(bytes);
  }
  static void release(void* memory) {
    capture_allows();
    --fake.allocations;
    std::free(memory);
  }

  static Pool create_pool(int /*device*/) {
    if (!fake.has_pools) return nullptr;
    ++fake.pools;
    return capture_allows() ? &fake : nullptr;
  }
  static bool set_threshold(Pool /*pool*/, std::uint64_t /*bytes*/) {
    ++fake.queries;
    return capture_allows();
  }
  template <class Space>
  static void* allocate_in_order(const Space& /*space*/, Pool /*pool*/, std::size_t bytes) {
    return allocate(bytes);
  }
  template <class Space>
  static void release_in_order(const Space& /*space*/, void* memory) {
    release(memory);
  }

  template <class Policy, class Kernel>
  static int most_lanes(const Policy& policy, const Kernel& kernel) {
    load(typeid(Kernel));
    return std::min(fake.most_lanes, detail::KokkosRuntime::most_lanes(policy, kernel));
  }

  template <class Policy, class Kernel>
  static void launch(const std::string& name, const Policy& policy, const Kernel& kernel) {
    if (starts(name, typeid(Kernel))) detail::KokkosRuntime::launch(name, policy, kernel);
  }

 private:
  /// For calls that a capture on any thread forbids.
  static bool capture_allows() {
    if (!fake.is_capturing || fake.is_relaxed) return true;
    fake.capture_is_broken = true;
    fake.pending = Fault::in_capture;
    return false;
  }

  static void load(std::type_index kernel) {
    ++fake.queries;
    if (fake.loads_left == 0) {
      fake.pending = Fault::no_memory;
      throw std::runtime_error("out of memory");
    }
    --fake.loads_left;
    fake.loaded.emplace(fake.current_device, kernel);
    if (fake.launches > 0) fake.has_loaded_late = true;
  }

  static bool starts(const std::string& name, std::type_index kernel) {
    // Kokkos copies its locks to the device before the first launch.
    if (!std::exchange(fake.has_launched, true)) capture_allows();
    if (name == "layout::warm_up") return true;
    if (fake.loaded.count({fake.device, kernel}) == 0) fake.has_loaded_late = true;
    ++fake.launches;
    if (fake.launches_left-- != 0) return true;
    fake.pending = Fault::bad_launch;
    return false;
  }
};

}  // namespace layout::test
