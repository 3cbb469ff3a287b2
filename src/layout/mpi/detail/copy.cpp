#include <layout/mpi/detail/copy.hpp>

#include <cstring>
#include <type_traits>

namespace layout::mpi::detail {
namespace {

template <class Size>
void copy_runs(const Copy& copy, Size run) {
  std::memcpy(copy.to, copy.from, copy.head);
  std::byte* to = copy.to + copy.head;
  const std::byte* from = copy.from + copy.head;
  const layout::detail::Index gap = copy.gap;
  std::size_t left = copy.bytes - copy.head;
  for (; left >= run; left -= run, to += run, from += run) {
    from += gap;
    std::memcpy(to, from, run);
  }
  if (left > 0) std::memcpy(to, from + gap, left);
}

template <std::size_t Bytes>
using Fixed = std::integral_constant<std::size_t, Bytes>;

}  // namespace

// Skinny matrices have runs of an element or two, where a call of memcpy would cost the most.
void copy_on_host(const Copy& copy) {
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

}  // namespace layout::mpi::detail
