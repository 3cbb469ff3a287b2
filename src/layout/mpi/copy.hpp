#pragma once
// Copies from one decomposition to another. They are collective, and so are their errors.
//
// `src` and `dst` have the extents of this rank's boxes, and any layout or strides; `order` plays
// no part. The boxes of `from` cover the array once. Those of `to` may overlap, leave parts out,
// or wrap round periodic axes. The two Views share no memory, unless `src` is the part of `dst`
// that has the same indices.

#include <layout/detail/region.hpp>
#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/views.hpp>
#include <layout/mpi/options.hpp>

#include <mpi.h>
#include <Kokkos_Core.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace layout::mpi {
namespace detail {

template <class ExecutionSpace, class Dst, class Src>
void copy_once(const ExecutionSpace& space, layout::detail::Ordering ordering, MPI_Comm comm,
               const Dst& dst, const Decomposition& to, const Src& src, const Decomposition& from,
               const Options& options) {
  constexpr const char* call = "redistribute_copy";
  const layout::detail::ToolsRegion region("layout::mpi::redistribute_copy");
  Engine engine = detail::plan_copy(call, space, comm, dst, to, src, from, for_one_run(options));
  layout::detail::fence_if(ordering);
  engine.run(call, copy_operand_of<ExecutionSpace>(call, dst),
             copy_operand_of<ExecutionSpace>(call, src));
  layout::detail::fence_if(ordering);
}

}  // namespace detail

/// Fills `dst` with this rank's box of `to`, and returns when that is done. With an instance it
/// fences that instance only; without one it fences everything before and after.
template <class ExecutionSpace, class Dst, class Src, layout::detail::IfSpace<ExecutionSpace> = 0>
void redistribute_copy(const ExecutionSpace& space, MPI_Comm comm, const Dst& dst,
                       const Decomposition& to, const Src& src, const Decomposition& from,
                       const Options& options = {}) {
  detail::copy_once(space, layout::detail::Ordering::queued, comm, dst, to, src, from, options);
}

template <class Dst, class Src>
void redistribute_copy(MPI_Comm comm, const Dst& dst, const Decomposition& to, const Src& src,
                       const Decomposition& from, const Options& options = {}) {
  detail::copy_once(detail::SpaceOfCopy<Dst, Src>(), layout::detail::Ordering::fenced, comm, dst,
                    to, src, from, options);
}

/// A copy planned once, with its workspace and its own duplicate of the communicator. Building,
/// running and destroying it are collective. It can be moved.
template <class ExecutionSpace = Kokkos::DefaultExecutionSpace>
class CopyPlan {
 public:
  /// For Views like these, whose elements are not touched.
  template <class Dst, class Src>
  CopyPlan(const ExecutionSpace& space, MPI_Comm comm, const Dst& dst, const Decomposition& to,
           const Src& src, const Decomposition& from, const Options& options = {})
      : engine_(detail::plan_copy("CopyPlan", space, comm, dst, to, src, from, options)) {}

  /// Copies between Views with the planned extents, strides, element size and kinds of memory.
  /// Waits for the instance, and returns when the work is done. Allocates nothing.
  template <class Dst, class Src>
  void run(const Dst& dst, const Src& src) {
    constexpr const char* call = "CopyPlan::run";
    const layout::detail::ToolsRegion region("layout::mpi::CopyPlan::run");
    detail::check_copy_types<Dst, Src>();
    engine_.run(call, detail::copy_operand_of<ExecutionSpace>(call, dst),
                detail::copy_operand_of<ExecutionSpace>(call, src));
  }

  /// The other ranks that this one sends to or receives from, in rising order.
  std::vector<int> peers() const { return engine_.peers(); }
  /// What this rank sends in one run.
  Traffic traffic() const { return engine_.traffic(); }
  /// This rank's extra memory, on host and device together.
  std::size_t workspace_bytes() const { return engine_.workspace_bytes(); }
  /// This rank's peers, passes and workspace, for people to read. The wording may change.
  std::string describe() const { return engine_.describe(); }

 private:
  detail::Engine engine_;
};

}  // namespace layout::mpi
