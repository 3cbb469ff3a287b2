#pragma once

#include "common/memory.hpp"
#include "fft/twiddles.hpp"

#include <Kokkos_Core.hpp>

#include <stdexcept>
#include <string>

namespace apps::fft {

/// Throws unless this machine has room for `points`. The system grants more memory than it has,
/// and kills the process that then uses it.
inline void require_memory(Index points, bool compare) {
  if (points * point_bytes <= available_bytes()) return;
  throw std::runtime_error("out of memory: the signal needs " + format_bytes(points * point_bytes) +
                           (compare ? " with --compare" : "") + " and " +
                           format_bytes(available_bytes()) + " is available");
}

template <class View, class... Extents>
View allocate(Extents... extents) {
  try {
    return View(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("signal")),
                static_cast<std::size_t>(extents)...);
  } catch (const std::exception&) {
    throw std::runtime_error("out of memory: cannot allocate " +
                             format_bytes((static_cast<Index>(extents) * ... * point_bytes)) +
                             " for the signal");
  }
}

template <class View>
Complex* points_of(const View& view) {
  return reinterpret_cast<Complex*>(view.data());
}

}  // namespace apps::fft
