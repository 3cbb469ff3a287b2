#pragma once
// From the Views of a copy to the engine's untyped description of them.

#include <layout/detail/handle.hpp>
#include <layout/detail/rearrange.hpp>
#include <layout/mpi/detail/copy_engine.hpp>
#include <layout/mpi/detail/kokkos_backend.hpp>

#include <Kokkos_Core.hpp>

#include <memory>
#include <type_traits>

namespace layout::mpi::detail {

template <class ExecutionSpace, class View>
constexpr Field::Reach reach_of() {
  using Memory = typename layout::detail::Handle<View>::Traits::memory_space;
  if (Kokkos::SpaceAccessibility<ExecutionSpace, Memory>::accessible) return Field::Reach::space;
  return Kokkos::SpaceAccessibility<Kokkos::DefaultHostExecutionSpace, Memory>::accessible
             ? Field::Reach::host
             : Field::Reach::none;
}

/// The space of a copy without an instance: the destination's, unless only the source's will do.
template <class Dst, class Src>
using SpaceOfCopy =
    std::conditional_t<reach_of<layout::detail::SpaceOf<Dst>, Src>() == Field::Reach::none,
                       layout::detail::SpaceOf<Src>, layout::detail::SpaceOf<Dst>>;

template <class Dst, class Src>
constexpr void check_field_types() {
  using To = layout::detail::Handle<Dst>;
  using From = layout::detail::Handle<Src>;
  static_assert(!To::is_dual && !From::is_dual,
                "layout::mpi: a copy takes no DualView. Pass the side that holds the data.");
  static_assert(!std::is_const_v<typename To::Value>,
                "layout::mpi: the destination of a copy, which comes first, cannot have const "
                "elements.");
  static_assert(
      std::is_same_v<std::remove_cv_t<typename To::Value>, std::remove_cv_t<typename From::Value>>,
      "layout::mpi: a copy needs the same element type on both sides.");
  layout::detail::check_movable_as_bytes<typename To::Value>();
}

template <class ExecutionSpace, class View>
Field field_of(const char* call, const View& view) {
  return {layout::detail::operand_of(call, view), layout::detail::data_of(view),
          reach_of<ExecutionSpace, View>()};
}

template <class ExecutionSpace, class Dst, class Src>
CopyEngine plan_copy(const char* call, const ExecutionSpace& space, MPI_Comm comm, const Dst& dst,
                     const Decomposition& to, const Src& src, const Decomposition& from,
                     Options options) {
  check_field_types<Dst, Src>();
  using Host = Kokkos::DefaultHostExecutionSpace;
  const Field written = field_of<ExecutionSpace>(call, dst);
  const Field read = field_of<ExecutionSpace>(call, src);
  // A side on the host needs buffers on the host.
  if (written.reach != Field::Reach::space || read.reach != Field::Reach::space) {
    options.gpu_aware = false;
  }
  return {call,
          comm,
          written,
          to,
          read,
          from,
          options,
          [&] { return make_backend(space, options); },
          [] { return make_backend(Host(), {}); }};
}

}  // namespace layout::mpi::detail
