#pragma once

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <memory>
#include <new>
#include <string>
#include <type_traits>

namespace layout::detail {

/// Whether device memory may come from a stream's pool. A GPU-aware MPI may crash on such memory.
enum class Pooling { allowed, forbidden };

/// Uninitialised memory that kernels on one execution space instance may use. It starts on a cache
/// line, is known to Kokkos Tools, and outlives the work queued on that instance.
template <class ExecutionSpace>
class Workspace {
 public:
  Workspace() = default;

  Workspace(const ExecutionSpace& space, std::size_t bytes, Pooling pooling = Pooling::allowed)
      : size_(bytes) {
    if (bytes == 0) return;
    refusing_failure(bytes, [&] { memory_ = allocate(space, bytes, pooling); });
  }

  std::byte* data() const { return memory_.get(); }
  std::size_t size() const { return size_; }

 private:
  static constexpr const char* label = "layout::workspace";
  static constexpr std::align_val_t alignment{64};

  static std::shared_ptr<std::byte> allocate([[maybe_unused]] const ExecutionSpace& space,
                                             std::size_t bytes, [[maybe_unused]] Pooling pooling) {
    if constexpr (runs_on_host<ExecutionSpace>) {
      // Not a View: recent versions of Kokkos fence every instance when they free host memory.
      // Work on the host has finished when its launch returns, so nothing waits.
      return announced<Kokkos::HostSpace>(
          ::operator new(bytes, alignment), bytes,
          [](void* memory) { ::operator delete(memory, alignment); });
    } else {
      if (auto memory = allocate_natively(space, bytes, pooling)) return memory;
      const Kokkos::View<char*, typename ExecutionSpace::memory_space> view(
          Kokkos::view_alloc(space, Kokkos::WithoutInitializing, std::string(label)), bytes);
      return {reinterpret_cast<std::byte*>(view.data()),
              [space, view](std::byte* /*freed with the View*/) { space.fence(); }};
    }
  }

  /// Owns memory that Kokkos did not allocate, and tells Kokkos Tools of it.
  template <class MemorySpace, class Free>
  static std::shared_ptr<std::byte> announced(void* memory, std::size_t bytes, Free release) {
    const auto handle = Kokkos::Profiling::make_space_handle(MemorySpace::name());
    if (Kokkos::Profiling::profileLibraryLoaded()) {
      Kokkos::Profiling::allocateData(handle, label, memory, bytes);
    }
    return {static_cast<std::byte*>(memory), [handle, bytes, release](std::byte* released) {
              if (Kokkos::Profiling::profileLibraryLoaded()) {
                Kokkos::Profiling::deallocateData(handle, label, released, bytes);
              }
              release(released);
            }};
  }

  /// Gives null where a View will do. Some builds of Kokkos take Views from a pool too, so memory
  /// that must not be pooled comes straight from the runtime. Freeing that waits for the device.
  template <class Other>
  static std::shared_ptr<std::byte> allocate_natively(const Other& /*space*/, std::size_t /*bytes*/,
                                                      Pooling /*pooling*/) {
    return nullptr;
  }

#ifdef KOKKOS_ENABLE_CUDA
  static std::shared_ptr<std::byte> allocate_natively(const Kokkos::Cuda& space, std::size_t bytes,
                                                      Pooling pooling) {
    void* memory = nullptr;
    if (pooling == Pooling::forbidden) {
      if (cudaSetDevice(space.cuda_device()) == cudaSuccess &&
          cudaMalloc(&memory, bytes) == cudaSuccess) {
        return announced<Kokkos::CudaSpace>(memory, bytes, [](void* old) { cudaFree(old); });
      }
      static_cast<void>(cudaGetLastError());
      throw std::bad_alloc();
    }
#if CUDART_VERSION >= 11020
    // This is freed in the stream's order, so a call returns while its kernels run.
    if (cudaMallocAsync(&memory, bytes, space.cuda_stream()) == cudaSuccess) {
      return announced<Kokkos::CudaSpace>(
          memory, bytes, [space](void* old) { cudaFreeAsync(old, space.cuda_stream()); });
    }
    static_cast<void>(cudaGetLastError());  // Or Kokkos would report it after its next launch.
#endif
    return nullptr;
  }
#endif

#ifdef KOKKOS_ENABLE_HIP
  static std::shared_ptr<std::byte> allocate_natively(const Kokkos::DefaultExecutionSpace& space,
                                                      std::size_t bytes, Pooling pooling) {
    if (pooling == Pooling::allowed) return nullptr;
    void* memory = nullptr;
    if (hipSetDevice(space.hip_device()) != hipSuccess || hipMalloc(&memory, bytes) != hipSuccess) {
      static_cast<void>(hipGetLastError());
      throw std::bad_alloc();
    }
    return announced<Kokkos::DefaultExecutionSpace::memory_space>(
        memory, bytes, [](void* old) { static_cast<void>(hipFree(old)); });
  }
#endif

  std::shared_ptr<std::byte> memory_;
  std::size_t size_ = 0;
};

}  // namespace layout::detail
