#pragma once

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/device_runtime.hpp>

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
    } else if constexpr (DeviceRuntime<ExecutionSpace>::value) {
      // Not a View either: it may come from the default device, or from a pool that MPI cannot use.
      using Runtime = DeviceRuntime<ExecutionSpace>;
      using Memory = typename ExecutionSpace::memory_space;
      void* pooled = pooling == Pooling::allowed ? Runtime::allocate_pooled(space, bytes) : nullptr;
      if (pooled == nullptr) {
        return announced<Memory>(Runtime::allocate(space, bytes), bytes, Runtime::release);
      }
      // This is freed in the stream's order, so a call returns while its kernels run.
      return announced<Memory>(pooled, bytes,
                               [space](void* old) { Runtime::release_pooled(space, old); });
    } else {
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

  std::shared_ptr<std::byte> memory_;
  std::size_t size_ = 0;
};

}  // namespace layout::detail
