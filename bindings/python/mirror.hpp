#pragma once

#include <layout/transpose/base/workers.hpp>

#include <algorithm>
#include <cstddef>

namespace layout::detail::bindings {

/// Reverses the middle axis of a dense array [groups][lines][line_bytes]. Only NumPy has arrays
/// that run backwards, and this makes them fit for the engine.
struct MirroredAxis {
  Index groups, lines, line_bytes;

  void reverse(const Workers& workers, int threads, std::byte* data) const {
    const Index half = lines / 2;
    workers.run("layout::mirror", threads, [&](int worker) {
      const Range pairs = share(groups * half, worker, threads);
      for (Index pair = pairs.begin; pair < pairs.end;) {
        std::byte* group = data + pair / half * lines * line_bytes;
        for (Index line = pair % half; line < half && pair < pairs.end; ++line, ++pair) {
          std::swap_ranges(group + line * line_bytes, group + (line + 1) * line_bytes,
                           group + (lines - 1 - line) * line_bytes);
        }
      }
    });
  }
};

}  // namespace layout::detail::bindings
