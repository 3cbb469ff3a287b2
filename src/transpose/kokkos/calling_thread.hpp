#pragma once
// What the calling thread may ask of Kokkos. Host code also runs inside OpenMP regions, inside host
// kernels and on threads that Kokkos has never seen, where a launch or a fence can abort or hang.

#include <layout/transpose/base/workers.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <mutex>
#include <string>
#include <type_traits>

#ifdef KOKKOS_ENABLE_OPENMP
#include <omp.h>
#endif

namespace layout::detail {

template <class ExecutionSpace>
inline constexpr bool runs_on_host =
    Kokkos::SpaceAccessibility<ExecutionSpace, Kokkos::HostSpace>::accessible;

/// Kokkos 5 aborts a launch there, and from 4.4 a fence waits for the enclosing kernel.
inline bool in_openmp_region() {
#ifdef KOKKOS_ENABLE_OPENMP
  return omp_get_level() > 0;
#else
  return false;
#endif
}

/// The Threads back end serves the main thread between kernels only. Any other fence corrupts it.
inline bool shut_out_of_threads() {
#if !defined(KOKKOS_ENABLE_THREADS)
  return false;
#elif __has_include(<Threads/Kokkos_Threads_Instance.hpp>)
  // The main thread has the pool's last rank, and is active only inside a kernel.
  using Pool = Kokkos::Impl::ThreadsInternal;
  const int last = Kokkos::Threads::impl_thread_pool_size() - 1;
  return !Pool::is_process() || last < 0 ||
         Pool::get_thread(last)->state() == Kokkos::Impl::ThreadState::Active;
#else
  using Pool = Kokkos::Impl::ThreadsExec;
  return !Pool::is_process() || Pool::in_parallel() != 0;
#endif
}

/// From 4.4 a Serial kernel holds the mutex that a fence takes. Nothing tells whose kernel it is.
inline bool serial_kernel_may_run() {
#if defined(KOKKOS_ENABLE_SERIAL) && KOKKOS_VERSION >= 40400
  using Instance = Kokkos::Impl::SerialInternal;
  const std::unique_lock<std::mutex> list(Instance::all_instances_mutex, std::try_to_lock);
  const auto is_busy = [](Instance* instance) {
    return !std::unique_lock<std::mutex>(instance->m_instance_mutex, std::try_to_lock);
  };
  return !list ||
         std::any_of(Instance::all_instances.begin(), Instance::all_instances.end(), is_busy);
#else
  return false;
#endif
}

inline bool may_fence_host() {
  return !in_openmp_region() && !shut_out_of_threads() && !serial_kernel_may_run();
}

/// Whether to tell Kokkos Tools of regions and kernels, each of which may fence globally.
inline bool tools_may_watch() {
  return Kokkos::Profiling::profileLibraryLoaded() && may_fence_host();
}

/// Whether the calling thread may launch on a host space, or fence it.
template <class ExecutionSpace>
bool may_use() {
  if (Kokkos::Profiling::profileLibraryLoaded() && !may_fence_host()) return false;
#ifdef KOKKOS_ENABLE_OPENMP
  if constexpr (std::is_same_v<ExecutionSpace, Kokkos::OpenMP>) {
#if KOKKOS_VERSION < 40000
    // Also true on every thread but the one that initialised Kokkos.
    if (Kokkos::OpenMP::in_parallel()) return false;
#endif
    return !in_openmp_region();
  }
#endif
#ifdef KOKKOS_ENABLE_THREADS
  if constexpr (std::is_same_v<ExecutionSpace, Kokkos::Threads>) return !shut_out_of_threads();
#endif
  return may_fence_host();
}

/// Later versions label a fence, and would build their default label on the heap each time.
template <class Fence>
void fence_with_label(const Fence& fence) {
#if KOKKOS_VERSION < 30600
  fence();
#else
  static const std::string label = "layout::fence";
  fence(label);
#endif
}

/// Waits for an instance. Where a host space cannot be fenced, the caller's own kernels on it have
/// finished already.
template <class ExecutionSpace>
void fence(const ExecutionSpace& space) {
  if (runs_on_host<ExecutionSpace> && !may_use<ExecutionSpace>()) return;
  fence_with_label([&](const auto&... label) { space.fence(label...); });
}

/// Waits for every instance, or where that cannot be done, for those of the device.
template <class Device = Kokkos::DefaultExecutionSpace>
void fence_all() {
  if (may_fence_host()) {
    fence_with_label([](const auto&... label) { Kokkos::fence(label...); });
  } else if constexpr (!runs_on_host<Device>) {
    fence_with_label([](const auto&... label) { Device::impl_static_fence(label...); });
  }
}

/// The threads to plan for.
template <class ExecutionSpace>
int usable_threads(const ExecutionSpace& space) {
  return may_use<ExecutionSpace>() ? space.concurrency() : 1;
}

/// Lends the threads of a host instance, which must outlive the result. Where they cannot be had,
/// the calling thread takes the workers in turn, so a plan runs wherever it was made.
template <class ExecutionSpace>
Workers workers_of(const ExecutionSpace& space) {
  const auto launch = [](const void* erased, const std::string& label, int count,
                         Workers::Task task) {
    const auto& instance = *static_cast<const ExecutionSpace*>(erased);
    Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<int>> policy(instance, 0, count);
    policy.set_chunk_size(1);
    Kokkos::parallel_for(label, policy, task);
    detail::fence(instance);
  };
  if (!may_use<ExecutionSpace>()) return {};
  return {launch, &space, Kokkos::Profiling::profileLibraryLoaded()};
}

}  // namespace layout::detail
