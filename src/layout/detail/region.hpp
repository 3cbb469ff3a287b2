#pragma once

#include <layout/detail/kokkos_versions.hpp>

#include <Kokkos_Core.hpp>

namespace layout::detail {

/// A Kokkos Tools region. Its name becomes a std::string only when a tool is listening.
class Region {
 public:
  explicit Region(const char* name) : open_(Kokkos::Profiling::profileLibraryLoaded()) {
    if (open_) Kokkos::Profiling::pushRegion(name);
  }
  ~Region() {
    if (open_) Kokkos::Profiling::popRegion();
  }
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;

 private:
  bool open_;
};

/// A call without an instance of its own waits for all earlier work, and for its own.
enum class Ordering { queued, fenced };

inline void fence_if(Ordering ordering) {
  if (ordering == Ordering::fenced) fence_all();
}

}  // namespace layout::detail
