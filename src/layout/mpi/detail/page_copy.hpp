#pragma once

#include <layout/transpose/base/step.hpp>

#include <cstddef>
#include <cstdint>

namespace layout::mpi::detail {

/// `count` runs of `run` bytes, each a pitch after the one before. It has at most
/// `longest_copy_bytes`.
struct Copy {
  std::byte* to;
  const std::byte* from;
  layout::detail::Index to_pitch;
  layout::detail::Index from_pitch;
  std::uint32_t run;
  std::uint32_t count;
};

/// Does one of `workers` consecutive parts of the list, which have about as many bytes each.
void copy_on_host(const Copy* copies, layout::detail::Index count, int worker, int workers);

}  // namespace layout::mpi::detail
