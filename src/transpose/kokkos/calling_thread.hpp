#pragma once
// What the calling thread may ask of Kokkos. Host code also runs inside OpenMP regions, inside host
// kernels and on threads that Kokkos has never seen, where a launch or a fence can abort or hang.

#include <layout/transpose/base/workers.hpp>
#include <layout/transpose/kokkos/private/threads.hpp>

#include <Kokkos_Core.hpp>

#include <string>
#include <type_traits>

#ifdef KOKKOS_ENABLE_OPENMP
#include <omp.h>
#endif

namespace layout::detail {

template <class ExecutionSpace>
inline constexpr bool runs_on_host =
    Kokkos::SpaceAccessibility<ExecutionSpace, Kokkos::HostSpace>::accessible;

/// Whether a kernel has finished when its launch returns. Only then may a fence be left out.
template <class ExecutionSpace>
inline constexpr bool is_synchronous = false;
#ifdef KOKKOS_ENABLE_SERIAL
template <>
inline constexpr bool is_synchronous<Kokkos::Serial> = true;
#endif
#ifdef KOKKOS_ENABLE_OPENMP
template <>
inline constexpr bool is_synchronous<Kokkos::OpenMP> = true;
#endif
#ifdef KOKKOS_ENABLE_THREADS
template <>
inline constexpr bool is_synchronous<Kokkos::Threads> = true;
#endif

/// Kokkos 5 aborts a launch there, and from 4.4 a fence waits for the enclosing kernel.
inline bool in_openmp_region() {
#ifdef KOKKOS_ENABLE_OPENMP
  return omp_get_level() > 0;
#else
  return false;
#endif
}

inline bool may_fence_host() {
  return !in_openmp_region() && !shut_out_of_threads() && !serial_kernel_is_seen();
}

/// Set by a call that has found no profiling tool, until it returns. Kokkos takes as long to answer
/// that question as a small call takes to move its elements.
inline thread_local bool found_no_tool = false;

inline bool tool_is_loaded() {
  return !found_no_tool && Kokkos::Profiling::profileLibraryLoaded();
}

/// Whether to tell Kokkos Tools of regions and kernels, each of which may fence globally.
inline bool tools_may_watch() {
  return tool_is_loaded() && may_fence_host();
}

/// Whether the calling thread may launch on a host space, or fence it.
template <class ExecutionSpace>
bool may_use() {
  if (tool_is_loaded() && !may_fence_host()) return false;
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

/// Waits for an instance. Where a synchronous one cannot be fenced, the caller's own kernels on it
/// have finished already.
template <class ExecutionSpace>
void fence(const ExecutionSpace& space) {
  if constexpr (is_synchronous<ExecutionSpace>) {
    if (!may_use<ExecutionSpace>()) return;
  }
#ifdef KOKKOS_ENABLE_SERIAL
  if (serial_kernels_are_hidden && std::is_same_v<ExecutionSpace, Kokkos::Serial>) return;
#endif
  fence_with_label([&](const auto&... label) { space.fence(label...); });
}

/// Whether Kokkos::fence(), and so Kokkos::deep_copy, may be called. Where the caller might be
/// inside a Serial kernel unseen, that is risked only if some back end has work to wait for.
inline bool may_fence_all() {
  constexpr bool device_is_done = is_synchronous<Kokkos::DefaultExecutionSpace>;
  constexpr bool needless = device_is_done && is_synchronous<Kokkos::DefaultHostExecutionSpace>;
  return !(serial_kernels_are_hidden && needless) && may_fence_host();
}

/// Waits for every instance, or where that cannot be done, for those that are asynchronous.
template <class Device = Kokkos::DefaultExecutionSpace,
          class Host = Kokkos::DefaultHostExecutionSpace>
void fence_all() {
  fence_with_label([](const auto&... label) {
    if (may_fence_all()) return Kokkos::fence(label...);
    if constexpr (!is_synchronous<Device>) fence_back_end<Device>(label...);
    if constexpr (!is_synchronous<Host> && !std::is_same_v<Host, Device>) {
      fence_back_end<Host>(label...);
    }
  });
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
  return {launch, &space, tool_is_loaded()};
}

}  // namespace layout::detail
