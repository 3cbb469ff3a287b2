#include <layout/mpi/detail/page_copy.hpp>

#include <layout/transpose/base/workers.hpp>

#include <cstring>
#include <type_traits>

namespace layout::mpi::detail {
namespace {

template <class Size>
void copy_runs(Copy copy, Size run) {
  for (layout::detail::Index k = 0; k < copy.count; ++k) {
    std::memcpy(copy.to + k * copy.to_pitch, copy.from + k * copy.from_pitch, run);
  }
}

template <std::size_t Bytes>
using Fixed = std::integral_constant<std::size_t, Bytes>;

// Skinny matrices have runs of an element or two, where a call of memcpy would cost the most.
void copy_one(const Copy& copy) {
  switch (copy.run) {
    case 1:
      return copy_runs(copy, Fixed<1>{});
    case 2:
      return copy_runs(copy, Fixed<2>{});
    case 4:
      return copy_runs(copy, Fixed<4>{});
    case 8:
      return copy_runs(copy, Fixed<8>{});
    case 16:
      return copy_runs(copy, Fixed<16>{});
    case 32:
      return copy_runs(copy, Fixed<32>{});
    default:
      return copy_runs(copy, std::size_t{copy.run});
  }
}

}  // namespace

void copy_on_host(const Copy* copies, layout::detail::Index count, int worker, int workers) {
  using layout::detail::Index;
  Index total = 0;
  for (Index k = 0; k < count; ++k) total += Index{copies[k].run} * copies[k].count;
  const layout::detail::Range mine = layout::detail::share(total, worker, workers);
  for (Index at = 0; at < mine.end; ++copies) {
    if (at >= mine.begin) copy_one(*copies);
    at += Index{copies->run} * copies->count;
  }
}

}  // namespace layout::mpi::detail
