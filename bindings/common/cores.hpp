#pragma once

#ifdef __linux__
#include <sched.h>
#endif

namespace layout::detail::bindings {

/// A set of cores. It is empty where the system does not tell, or binds no thread, as on macOS.
class Cores {
 public:
  /// Those that the process was given, even if OpenMP has since bound its threads to fewer.
  static Cores of_process();

  int count() const;

  /// Binds the calling thread to `wanted`, given that this is the set that it was last bound to.
  void move_thread_to(const Cores& wanted);

#ifdef __linux__
 private:
  cpu_set_t set_{};
#endif
};

}  // namespace layout::detail::bindings
