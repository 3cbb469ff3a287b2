#pragma once
// Which execution space carries out a copy, and by which path.

#include <layout/detail/handle.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>

#include <Kokkos_Core.hpp>

#include <type_traits>

namespace layout::detail {

template <class V>
using MemoryOf = typename Handle<Bare<V>>::Traits::memory_space;
template <class V>
using ElementOf = std::remove_cv_t<typename Handle<Bare<V>>::Value>;

template <class ExecutionSpace, class V>
inline constexpr bool reaches = Kokkos::SpaceAccessibility<ExecutionSpace, MemoryOf<V>>::accessible;

/// The space of a copy without an instance: one that reaches both Views, or else the device's.
template <class Dst, class Src, class = MemoryOf<Dst>, class = MemoryOf<Src>>
struct CopySpaceOf {
  using type = std::conditional_t<reaches<SpaceOf<Dst>, Src> ||
                                      !(reaches<SpaceOf<Src>, Dst> || runs_on_host<SpaceOf<Dst>>),
                                  SpaceOf<Dst>, SpaceOf<Src>>;
};

template <class Dst, class Src>
using CopySpace = typename CopySpaceOf<Dst, Src>::type;

template <class Dst, class Src, class Result = void>
using IfHandles = std::enable_if_t<sizeof(CopySpace<Dst, Src>) != 0, Result>;

/// The space that does the work when the user gives an instance of `Given`. That is `Given` itself,
/// unless it is the host and one View lies on a device. Then it lends the copy only its order.
template <class Given, class Dst, class Src>
using RunnerOf =
    std::conditional_t<!runs_on_host<Given> || reaches<Given, Dst> == reaches<Given, Src>, Given,
                       std::conditional_t<reaches<Given, Dst>, SpaceOf<Src>, SpaceOf<Dst>>>;

enum class CopyPath {
  on_host,
  on_device,
  to_device,    ///< From host memory that the device cannot reach.
  from_device,  ///< Into such memory.
};

template <class Runner, class Dst, class Src>
constexpr CopyPath path_of() {
  using Host = Kokkos::DefaultHostExecutionSpace;
  if (runs_on_host<Runner>) return CopyPath::on_host;
  if (!Kokkos::SpaceAccessibility<Runner, PinnedSpace>::accessible) return CopyPath::on_device;
  if (reaches<Runner, Dst> && !reaches<Runner, Src> && reaches<Host, Src>) {
    return CopyPath::to_device;
  }
  if (reaches<Runner, Src> && !reaches<Runner, Dst> && reaches<Host, Dst>) {
    return CopyPath::from_device;
  }
  return CopyPath::on_device;
}

}  // namespace layout::detail
