#pragma once

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/device.hpp>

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
template <class ExecutionSpace, class Runtime = RuntimeOf<ExecutionSpace>>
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

  static std::shared_ptr<std::byte> allocate([[maybe_unused]] const ExecutionSpace& space,
                                             std::size_t bytes, [[maybe_unused]] Pooling pooling) {
    if constexpr (Runtime::is_gpu) {
      // Not a View: it may come from the default device, or from a pool that MPI cannot use.
      const int device = Runtime::device_of(space);
      const OnDevice<Runtime> on_device(device);
      if (!on_device.is_there()) throw std::bad_alloc();
      if constexpr (Runtime::has_pools) {
        const auto pool = pooling == Pooling::allowed ? pool_for<Runtime>(device, bytes) : nullptr;
        if (void* pooled = pool ? Runtime::allocate_in_order(space, pool, bytes) : nullptr) {
          // This is freed in the stream's order, so a call returns while its kernels run.
          return announced(pooled, bytes, [space, device, pooled] {
            const OnDevice<Runtime> there(device);
            Runtime::release_in_order(space, pooled);
          });
        }
      }
      void* const memory = Runtime::allocate(bytes);
      if (memory == nullptr) throw std::bad_alloc();
      return announced(memory, bytes, [device, memory] {
        const OnDevice<Runtime> there(device);
        Runtime::release(memory);
      });
    } else if constexpr (runs_on_host<ExecutionSpace>) {
      // Not a View either: recent versions of Kokkos fence every instance when they free host
      // memory. Work on the host has finished when its launch returns, so nothing waits. It is
      // aligned by hand, because glibc's aligned allocation is slow and seldom reuses a block.
      constexpr auto line = static_cast<std::size_t>(cache_line);
      std::size_t room = bytes + line - 1;
      void* const memory = ::operator new(room);
      void* first = memory;
      return announced(std::align(line, bytes, first, room), bytes,
                       [memory] { ::operator delete(memory); });
    } else {
      const Kokkos::View<char*, typename ExecutionSpace::memory_space> view(
          Kokkos::view_alloc(space, Kokkos::WithoutInitializing, std::string(label)), bytes);
      return {reinterpret_cast<std::byte*>(view.data()),
              [space, view](std::byte* /*freed with the View*/) { space.fence(); }};
    }
  }

  /// Owns memory that Kokkos did not allocate, and tells Kokkos Tools of it.
  template <class Free>
  static std::shared_ptr<std::byte> announced(void* memory, std::size_t bytes, Free release) {
    const auto handle = Kokkos::Profiling::make_space_handle(ExecutionSpace::memory_space::name());
    if (Kokkos::Profiling::profileLibraryLoaded()) {
      Kokkos::Profiling::allocateData(handle, label, memory, bytes);
    }
    return {static_cast<std::byte*>(memory), [handle, bytes, release](std::byte* released) {
              if (Kokkos::Profiling::profileLibraryLoaded()) {
                Kokkos::Profiling::deallocateData(handle, label, released, bytes);
              }
              release();
            }};
  }

  std::shared_ptr<std::byte> memory_;
  std::size_t size_ = 0;
};

}  // namespace layout::detail
