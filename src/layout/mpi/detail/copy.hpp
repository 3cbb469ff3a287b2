#pragma once

#include <layout/transpose/base/step.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::mpi::detail {

/// Fills `bytes` contiguous bytes at `to` from a strided source: `head` bytes at `from`, then again
/// and again a gap of `gap` bytes and a run of `run` bytes. `head` is at most `bytes`.
struct Copy {
  std::byte* to;
  const std::byte* from;
  layout::detail::Index gap;
  std::uint32_t bytes;
  std::uint32_t head;
  std::uint32_t run;
};

void copy_on_host(const Copy& copy);

}  // namespace layout::mpi::detail
