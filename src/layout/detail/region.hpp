#pragma once

#include <layout/transpose/kokkos/calling_thread.hpp>

#include <Kokkos_Core.hpp>

namespace layout::detail {

/// A Kokkos Tools region. Its name becomes a std::string only when a tool is listening.
class ToolsRegion {
 public:
  explicit ToolsRegion(const char* name) {
    const bool loaded = tool_is_loaded();
    open_ = loaded && may_fence_host();
    if (open_) Kokkos::Profiling::pushRegion(name);
    found_no_tool = !loaded;
  }
  ~ToolsRegion() {
    found_no_tool = found_outside_;
    if (open_) Kokkos::Profiling::popRegion();
  }
  ToolsRegion(const ToolsRegion&) = delete;
  ToolsRegion& operator=(const ToolsRegion&) = delete;

 private:
  bool found_outside_ = found_no_tool;
  bool open_;
};

/// A call without an instance of its own waits for all earlier work, and for its own.
enum class Ordering { queued, fenced };

inline void fence_if(Ordering ordering) {
  if (ordering == Ordering::fenced) fence_all();
}

}  // namespace layout::detail
