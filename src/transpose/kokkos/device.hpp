#pragma once
// How the library behaves towards a GPU's runtime, which it shares with the program: it asks once,
// disturbs no stream capture, and leaves the program's errors and current device as they were.

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/kokkos/device_runtime.hpp>

#include <cstddef>
#include <cstdint>
#include <exception>
#include <map>
#include <mutex>
#include <string>

namespace layout::detail {

/// Calls `use(Value&)` under a lock, with the value that this use keeps for a device. It starts as
/// Value() and is never destroyed, because a finalize hook may still call at exit.
template <class Value, class Use>
auto with_kept(int device, const Use& use) {
  struct Kept {
    std::mutex mutex;
    std::map<int, Value> values;
  };
  static Kept& kept = *new Kept;  // Each lambda has a type of its own, and so a table of its own.
  const std::lock_guard<std::mutex> lock(kept.mutex);
  return use(kept.values[device]);
}

/// While it lives, the calling thread is on `device`, and may allocate or set up a pool although
/// some stream is being captured. The runtime would otherwise invalidate that capture, even if it
/// is another thread's. At the end it clears the error of its own calls, unless one was pending.
template <class Runtime>
class OnDevice {
 public:
  explicit OnDevice(int device) : had_error_(Runtime::pending_error() != Runtime::success) {
    Runtime::exchange_capture_mode(mode_);
    is_there_ = Runtime::get_device(before_);
    has_moved_ = is_there_ && before_ != device;
    if (has_moved_) is_there_ = Runtime::set_device(device);
  }

  ~OnDevice() {
    if (has_moved_) Runtime::set_device(before_);
    Runtime::exchange_capture_mode(mode_);
    if (!had_error_) Runtime::clear_error();
  }

  OnDevice(const OnDevice&) = delete;
  OnDevice& operator=(const OnDevice&) = delete;

  bool is_there() const { return is_there_; }

 private:
  typename Runtime::CaptureMode mode_ = Runtime::relaxed;
  int before_ = 0;
  bool had_error_, is_there_, has_moved_;
};

/// The library's pool on a device, ready for `bytes`, or null if the device has no pools. The
/// default pool gives its memory back at every synchronisation, and is the user's to set. This one
/// keeps what the largest workspace took.
///
/// It lasts as long as the process. A finalize hook cannot destroy it: hooks that were pushed
/// earlier run later and may call the library, and if a hook pushes another, Kokkos runs it twice.
template <class Runtime>
typename Runtime::Pool pool_for(int device, std::size_t bytes) {
  struct Pool {
    typename Runtime::Pool handle = nullptr;
    std::uint64_t threshold = 0;
  };
  return with_kept<Pool>(device, [&](Pool& pool) {
    if (pool.handle == nullptr) pool.handle = Runtime::create_pool(device);
    // A pool reserves more than it hands out, and its threshold counts that too.
    const std::uint64_t wanted = bytes + (std::uint64_t{32} << 20U);
    if (pool.handle != nullptr && wanted > pool.threshold &&
        Runtime::set_threshold(pool.handle, wanted)) {
      pool.threshold = wanted;
    }
    return pool.handle;
  });
}

/// Calls `launch`, and returns why it failed, or nothing. Kokkos itself checks a launch only in
/// builds with bounds checks. The runtime holds just one error for a thread, so an error that was
/// pending is left there, and hides a failure of the very same kind.
template <class Runtime, class Launch>
std::string failure_of(const Launch& launch) {
  try {
    if constexpr (Runtime::is_gpu) {
      const auto before = Runtime::pending_error();
      launch();
      if (const auto now = Runtime::pending_error(); now != Runtime::success && now != before) {
        Runtime::clear_error();
        return Runtime::text_of(now);
      }
    } else {
      launch();
    }
  } catch (const std::exception& error) {
    return std::string("Kokkos says: ") + error.what();
  }
  return {};
}

/// Every kernel that moves elements on a device starts here. Throws LaunchFailure.
template <class Runtime, class Policy, class Kernel>
void launch_checked(const std::string& name, const Policy& policy, const Kernel& kernel) {
  const std::string failure = failure_of<Runtime>([&] { Runtime::launch(name, policy, kernel); });
  if (failure.empty()) return;
  throw LaunchFailure("the launch of " + name + " failed (" + failure +
                      "). The elements that the call writes are now undefined.");
}

/// The result of `load`, which gives a positive number and is called once for each device. A device
/// loads a kernel when it is first used, and that can fail. Throws Refusal then.
template <class Runtime, class Load>
int loaded_once(int device, const std::string& name, const Load& load) {
  return with_kept<int>(device, [&](int& kept) {
    if (kept > 0) return kept;
    const OnDevice<Runtime> on_device(device);
    int result = 0;
    const std::string failure = failure_of<Runtime>([&] { result = load(); });
    if (failure.empty()) return kept = result;
    throw Refusal("the kernel " + name + " could not be loaded (" + failure +
                  "). If the device is full, free some of its memory.");
  });
}

}  // namespace layout::detail
