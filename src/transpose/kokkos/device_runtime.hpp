#pragma once
// Every call that the library makes to CUDA or HIP, or through Kokkos to start a kernel. There is
// no policy here: device.hpp has that, and its tests put a runtime that fails in the place of
// these.

#include <layout/transpose/teams/machine.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>

#if defined(KOKKOS_ENABLE_CUDA)
#define LAYOUT_GPU(name) cuda##name
#elif defined(KOKKOS_ENABLE_HIP)
#define LAYOUT_GPU(name) hip##name
#endif

namespace layout::detail {

/// For execution spaces that the library reaches through Kokkos alone.
struct KokkosRuntime {
  static constexpr bool is_gpu = false;

  /// Kokkos asks the runtime for the kernel's attributes, and that loads the kernel.
  template <class Policy, class Kernel>
  static int most_lanes(const Policy& policy, const Kernel& kernel) {
    return policy.team_size_max(kernel, Kokkos::ParallelForTag());
  }

  template <class Policy, class Kernel>
  static void launch(const std::string& name, const Policy& policy, const Kernel& kernel) {
    Kokkos::parallel_for(name, policy, kernel);
  }
};

#ifdef LAYOUT_GPU
/// Kokkos answers for the default device only, whichever one an instance is on. A call that fails
/// returns null, false or 0, and leaves its error pending.
struct GpuRuntime : KokkosRuntime {
  using Space = Kokkos::DefaultExecutionSpace;
  using Error = LAYOUT_GPU(Error_t);
  using CaptureMode = LAYOUT_GPU(StreamCaptureMode);

  static constexpr bool is_gpu = true;
  static constexpr Error success = LAYOUT_GPU(Success);
  static constexpr CaptureMode relaxed = LAYOUT_GPU(StreamCaptureModeRelaxed);

  static Error pending_error() { return LAYOUT_GPU(PeekAtLastError)(); }
  static void clear_error() { static_cast<void>(LAYOUT_GPU(GetLastError)()); }
  static const char* text_of(Error error) { return LAYOUT_GPU(GetErrorString)(error); }

  static bool get_device(int& device) { return LAYOUT_GPU(GetDevice)(&device) == success; }
  static bool set_device(int device) { return LAYOUT_GPU(SetDevice)(device) == success; }
  static void exchange_capture_mode(CaptureMode& mode) {
    static_cast<void>(LAYOUT_GPU(ThreadExchangeStreamCaptureMode)(&mode));
  }

  static void* allocate(std::size_t bytes) {
    void* memory = nullptr;
    return LAYOUT_GPU(Malloc)(&memory, bytes) == success ? memory : nullptr;
  }
  /// Waits for the device.
  static void release(void* memory) { static_cast<void>(LAYOUT_GPU(Free)(memory)); }

  static teams::Gpu gpu(int device) {
    const auto ask = [&](auto attribute) {
      int value = 0;
      return LAYOUT_GPU(DeviceGetAttribute)(&value, attribute, device) == success ? value : 0;
    };
    teams::Gpu gpu{};
#ifdef KOKKOS_ENABLE_CUDA
    gpu.units = ask(cudaDevAttrMultiProcessorCount);
    gpu.unit_scratch_bytes = ask(cudaDevAttrMaxSharedMemoryPerMultiprocessor);
    gpu.team_scratch_bytes = ask(cudaDevAttrMaxSharedMemoryPerBlock);
    const double kilohertz = ask(cudaDevAttrMemoryClockRate);
    const double bus_bits = ask(cudaDevAttrGlobalMemoryBusWidth);
#else
    gpu.units = ask(hipDeviceAttributeMultiprocessorCount);
    // One team may take all the scratch of a compute unit.
    gpu.unit_scratch_bytes = ask(hipDeviceAttributeMaxSharedMemoryPerBlock);
    gpu.team_scratch_bytes = gpu.unit_scratch_bytes;
    const double kilohertz = ask(hipDeviceAttributeMemoryClockRate);
    const double bus_bits = ask(hipDeviceAttributeMemoryBusWidth);
#endif
    gpu.bandwidth = 2e3 * kilohertz * bus_bits / 8;  // There are two transfers a clock.
    return gpu;
  }

  static int device_of(const Space& space) {
    return space.LAYOUT_GPU(_device)();
  }

#if defined(KOKKOS_ENABLE_CUDA) && CUDART_VERSION >= 11020
  using Pool = cudaMemPool_t;
  static constexpr bool has_pools = true;

  static Pool create_pool(int device) {
    cudaMemPoolProps properties{};
    properties.allocType = cudaMemAllocationTypePinned;
    properties.location = {cudaMemLocationTypeDevice, device};
    Pool pool = nullptr;
    return cudaMemPoolCreate(&pool, &properties) == success ? pool : nullptr;
  }
  static bool set_threshold(Pool pool, std::uint64_t bytes) {
    return cudaMemPoolSetAttribute(pool, cudaMemPoolAttrReleaseThreshold, &bytes) == success;
  }
  static void* allocate_in_order(const Space& space, Pool pool, std::size_t bytes) {
    void* memory = nullptr;
    const Error result = cudaMallocFromPoolAsync(&memory, bytes, pool, space.cuda_stream());
    return result == success ? memory : nullptr;
  }
  static void release_in_order(const Space& space, void* memory) {
    static_cast<void>(cudaFreeAsync(memory, space.cuda_stream()));
  }
#else
  static constexpr bool has_pools = false;
#endif
};
#undef LAYOUT_GPU

template <class ExecutionSpace>
using RuntimeOf = std::conditional_t<std::is_same_v<ExecutionSpace, GpuRuntime::Space>, GpuRuntime,
                                     KokkosRuntime>;
#else
template <class ExecutionSpace>
using RuntimeOf = KokkosRuntime;
#endif

}  // namespace layout::detail
