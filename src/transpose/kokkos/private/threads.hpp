#pragma once
// What Kokkos's back ends know of the calling thread.

#include <layout/transpose/kokkos/private/versions.hpp>

#include <pthread.h>

#include <algorithm>
#include <mutex>
#include <thread>

namespace layout::detail {

#if defined(KOKKOS_ENABLE_THREADS) && !defined(LAYOUT_DETAIL_TRIED_KOKKOS)
inline const std::thread::id main_thread = std::this_thread::get_id();
#endif

/// The Threads back end serves the main thread between kernels only. Any other fence corrupts it.
inline bool shut_out_of_threads() {
#if !defined(KOKKOS_ENABLE_THREADS)
  return false;
#elif !defined(LAYOUT_DETAIL_TRIED_KOKKOS)
  return std::this_thread::get_id() != main_thread;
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

// From 4.4 a Serial kernel holds the mutex that a fence takes, so a fence from inside one hangs.
#if defined(KOKKOS_ENABLE_SERIAL) && KOKKOS_VERSION >= 40400 && defined(LAYOUT_DETAIL_TRIED_KOKKOS)
inline constexpr bool serial_kernels_are_hidden = false;

/// Nothing tells whose kernel it is.
inline bool serial_kernel_is_seen() {
  // POSIX lets the thread that holds a mutex try it. std::mutex::try_lock does not.
  const auto try_lock = [](std::mutex& mutex) {
    return pthread_mutex_trylock(mutex.native_handle()) == 0
               ? std::unique_lock<std::mutex>(mutex, std::adopt_lock)
               : std::unique_lock<std::mutex>();
  };
  using Instance = Kokkos::Impl::SerialInternal;
  const std::unique_lock<std::mutex> list = try_lock(Instance::all_instances_mutex);
  return !list || std::any_of(Instance::all_instances.begin(), Instance::all_instances.end(),
                              [&](Instance* one) { return !try_lock(one->m_instance_mutex); });
}
#else
#if defined(KOKKOS_ENABLE_SERIAL) && KOKKOS_VERSION >= 40400
inline constexpr bool serial_kernels_are_hidden = true;
#else
inline constexpr bool serial_kernels_are_hidden = false;
#endif

inline bool serial_kernel_is_seen() {
  return false;
}
#endif

/// Waits for every instance of one back end. The stand-in waits for its default instance.
template <class ExecutionSpace, class... Label>
void fence_back_end(const Label&... label) {
#ifdef LAYOUT_DETAIL_TRIED_KOKKOS
  // Before 3.6, only the devices have it.
  if constexpr (KOKKOS_VERSION >= 30600 ||
                !Kokkos::SpaceAccessibility<ExecutionSpace, Kokkos::HostSpace>::accessible) {
    return ExecutionSpace::impl_static_fence(label...);
  }
#endif
  ExecutionSpace().fence(label...);
}

}  // namespace layout::detail
