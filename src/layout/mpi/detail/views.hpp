#pragma once
// From the user's Views to the engine's untyped descriptions of them.

#include <layout/detail/handle.hpp>
#include <layout/detail/rearrange.hpp>
#include <layout/mpi/detail/engine.hpp>
#include <layout/mpi/detail/kokkos_backend.hpp>

#include <Kokkos_Core.hpp>

#include <string>
#include <type_traits>

namespace layout::mpi::detail {

template <class View>
constexpr void check_storage_type() {
  static_assert(
      Kokkos::is_view<View>::value && static_cast<int>(View::traits::rank) == 1,
      "layout::mpi: the storage is a View of rank 1, since the slab or box in it changes size; "
      "layout::mpi::slab_view and box_view give it those extents.");
  layout::detail::check_plain_storage<typename View::traits>();
}

/// For storage that is only looked at.
template <class View>
Storage extent_of(const View& view) {
  check_storage_type<View>();
  return {layout::detail::data_of(view), view.extent(0), sizeof(typename View::value_type),
          view.stride(0) == 1};
}

template <class ExecutionSpace, class View>
Storage storage_of(const View& view) {
  Storage storage = extent_of(view);
  layout::detail::check_element_type<View>();
  storage.reachable =
      Kokkos::SpaceAccessibility<ExecutionSpace, typename View::memory_space>::accessible;
  return storage;
}

template <class View>
Caller caller_of(const char* name, const View& view) {
  return {name, [&view]() -> std::string { return view.label(); }};
}

/// A call that plans and runs at once always reports its errors on all ranks.
inline Options for_one_run(Options options) {
  options.agree_each_run = true;
  return options;
}

template <class ExecutionSpace, class View>
constexpr CopyOperand::Reach reach_of() {
  using Memory = typename layout::detail::Handle<View>::Traits::memory_space;
  if (Kokkos::SpaceAccessibility<ExecutionSpace, Memory>::accessible)
    return CopyOperand::Reach::space;
  return Kokkos::SpaceAccessibility<Kokkos::DefaultHostExecutionSpace, Memory>::accessible
             ? CopyOperand::Reach::host
             : CopyOperand::Reach::none;
}

/// The space of a copy without an instance: the destination's, unless only the source's will do.
template <class Dst, class Src>
using SpaceOfCopy =
    std::conditional_t<reach_of<layout::detail::SpaceOf<Dst>, Src>() == CopyOperand::Reach::none,
                       layout::detail::SpaceOf<Src>, layout::detail::SpaceOf<Dst>>;

template <class Dst, class Src>
constexpr void check_copy_types() {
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
CopyOperand copy_operand_of(const char* call, const View& view) {
  return {layout::detail::operand_of(call, view), layout::detail::data_of(view),
          reach_of<ExecutionSpace, View>()};
}

template <class ExecutionSpace, class Dst, class Src>
Engine plan_copy(const char* call, const ExecutionSpace& space, MPI_Comm comm, const Dst& dst,
                 const Decomposition& to, const Src& src, const Decomposition& from,
                 Options options) {
  check_copy_types<Dst, Src>();
  using Host = Kokkos::DefaultHostExecutionSpace;
  const CopyOperand written = copy_operand_of<ExecutionSpace>(call, dst);
  const CopyOperand read = copy_operand_of<ExecutionSpace>(call, src);
  // A side on the host needs buffers on the host.
  if (written.reach != CopyOperand::Reach::space || read.reach != CopyOperand::Reach::space) {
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
