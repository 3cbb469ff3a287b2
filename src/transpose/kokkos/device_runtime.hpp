#pragma once
// What the library asks of CUDA or HIP directly, because Kokkos answers for the default device
// only, whichever one an instance is on.

#include <layout/transpose/teams/planner/machine.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <new>
#include <type_traits>

namespace layout::detail {

/// Specialised for the execution spaces whose runtime the library knows.
template <class ExecutionSpace>
struct DeviceRuntime : std::false_type {};

#ifdef KOKKOS_ENABLE_CUDA
template <>
struct DeviceRuntime<Kokkos::Cuda> : std::true_type {
  static teams::Gpu gpu(const Kokkos::Cuda& space) {
    const auto ask = [&](cudaDeviceAttr attribute) {
      int value = 0;
      succeeds(cudaDeviceGetAttribute(&value, attribute, space.cuda_device()));
      return Index{value};
    };
    return {ask(cudaDevAttrMultiProcessorCount), ask(cudaDevAttrMaxSharedMemoryPerMultiprocessor),
            ask(cudaDevAttrMaxSharedMemoryPerBlock)};
  }

  static void* allocate(const Kokkos::Cuda& space, std::size_t bytes) {
    int current = 0;
    void* memory = nullptr;
    if (!succeeds(cudaGetDevice(&current))) throw std::bad_alloc();
    const bool got =
        succeeds(cudaSetDevice(space.cuda_device())) && succeeds(cudaMalloc(&memory, bytes));
    succeeds(cudaSetDevice(current));
    if (!got) throw std::bad_alloc();
    return memory;
  }

  /// Waits for the device.
  static void release(void* memory) { succeeds(cudaFree(memory)); }

#if CUDART_VERSION >= 11020
  /// In the order of the stream. Null if the device has no pools, or no room.
  static void* allocate_pooled(const Kokkos::Cuda& space, std::size_t bytes) {
    void* memory = nullptr;
    cudaMemPool_t pool = pool_for(space.cuda_device(), bytes);
    const bool got = pool != nullptr &&
                     succeeds(cudaMallocFromPoolAsync(&memory, bytes, pool, space.cuda_stream()));
    return got ? memory : nullptr;
  }

  static void release_pooled(const Kokkos::Cuda& space, void* memory) {
    succeeds(cudaFreeAsync(memory, space.cuda_stream()));
  }

 private:
  /// A device's default pool gives its memory back at every synchronisation, and is the user's to
  /// set. This one keeps what the largest workspace took, until Kokkos is finalized.
  static cudaMemPool_t pool_for(int device, std::size_t bytes) {
    struct Pool {
      cudaMemPool_t handle = nullptr;
      std::uint64_t kept_bytes = 0;
    };
    static std::mutex mutex;
    static std::map<int, Pool> pools;
    const std::lock_guard<std::mutex> lock(mutex);
    Pool& pool = pools[device];
    if (pool.handle == nullptr) {
      cudaMemPoolProps properties{};
      properties.allocType = cudaMemAllocationTypePinned;
      properties.location = {cudaMemLocationTypeDevice, device};
      cudaMemPool_t made = nullptr;
      if (!succeeds(cudaMemPoolCreate(&made, &properties))) return nullptr;
      pool.handle = made;
      Kokkos::push_finalize_hook([made] { succeeds(cudaMemPoolDestroy(made)); });
    }
    // A pool reserves more than it hands out, and its threshold counts that too.
    constexpr std::uint64_t slack = std::uint64_t{32} << 20U;
    if (bytes + slack > pool.kept_bytes) {
      pool.kept_bytes = bytes + slack;
      succeeds(
          cudaMemPoolSetAttribute(pool.handle, cudaMemPoolAttrReleaseThreshold, &pool.kept_bytes));
    }
    return pool.handle;
  }
#else
  static void* allocate_pooled(const Kokkos::Cuda& /*space*/, std::size_t /*bytes*/) {
    return nullptr;
  }
  static void release_pooled(const Kokkos::Cuda& /*space*/, void* /*memory*/) {}

 private:
#endif

  /// Clears an error, which Kokkos would otherwise report after its next launch.
  static bool succeeds(cudaError_t result) {
    if (result != cudaSuccess) static_cast<void>(cudaGetLastError());
    return result == cudaSuccess;
  }
};
#endif

#ifdef KOKKOS_ENABLE_HIP
template <>
struct DeviceRuntime<Kokkos::DefaultExecutionSpace> : std::true_type {
  using Space = Kokkos::DefaultExecutionSpace;

  static teams::Gpu gpu(const Space& space) {
    const auto ask = [&](hipDeviceAttribute_t attribute) {
      int value = 0;
      succeeds(hipDeviceGetAttribute(&value, attribute, space.hip_device()));
      return Index{value};
    };
    // One team may take all the scratch of a compute unit.
    const Index scratch_bytes = ask(hipDeviceAttributeMaxSharedMemoryPerBlock);
    return {ask(hipDeviceAttributeMultiprocessorCount), scratch_bytes, scratch_bytes};
  }

  static void* allocate(const Space& space, std::size_t bytes) {
    int current = 0;
    void* memory = nullptr;
    if (!succeeds(hipGetDevice(&current))) throw std::bad_alloc();
    const bool got =
        succeeds(hipSetDevice(space.hip_device())) && succeeds(hipMalloc(&memory, bytes));
    succeeds(hipSetDevice(current));
    if (!got) throw std::bad_alloc();
    return memory;
  }

  /// Waits for the device.
  static void release(void* memory) { succeeds(hipFree(memory)); }

  static void* allocate_pooled(const Space& /*space*/, std::size_t /*bytes*/) { return nullptr; }
  static void release_pooled(const Space& /*space*/, void* /*memory*/) {}

 private:
  static bool succeeds(hipError_t result) {
    if (result != hipSuccess) static_cast<void>(hipGetLastError());
    return result == hipSuccess;
  }
};
#endif

}  // namespace layout::detail
