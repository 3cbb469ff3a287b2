#pragma once

#include <layout/detail/host_plans.hpp>
#include <layout/detail/operand.hpp>
#include <layout/detail/planning.hpp>
#include <layout/detail/request.hpp>
#include <layout/options.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/host/simd/simd.hpp>
#include <layout/transpose/kokkos/team_engine.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

namespace layout::detail {

/// Runs the CPU's passes on a host instance, as TeamEngine runs kernels on a device.
template <class ExecutionSpace>
class HostEngine {
 public:
  /// The plan moves something.
  HostEngine(const ExecutionSpace& space, HostPlan plan)
      : plan_(std::move(plan)),
        workspace_(space, static_cast<std::size_t>(pass().workspace_bytes())) {}

  std::size_t workspace_bytes() const { return workspace_.size(); }
  std::string describe() const { return pass().describe() + host::describe_kernels(); }

  void run(const ExecutionSpace& space, std::byte* data) const {
    detail::fence(space);  // The calling thread does small passes itself.
    pass().run(workers_of(space), data, workspace_.data());
  }

 private:
  const host::Pass& pass() const { return **plan_; }

  HostPlan plan_;
  Workspace<ExecutionSpace> workspace_;
};

/// A request with its plan and workspace. Only the constructors can refuse or allocate.
template <class ExecutionSpace>
class InplaceJob {
 public:
  InplaceJob(const ExecutionSpace& space, const Operand& operand, const Request& request,
             const Options& options);
  InplaceJob(const ExecutionSpace& space, const Operand& operand, const Permutation& permutation,
             const Options& options);

  bool moves() const { return engine_.has_value(); }
  std::size_t workspace_bytes() const;
  std::string describe() const;
  void run(const ExecutionSpace& space, const Operand& operand, void* data);

 private:
  static constexpr const char* refused = "cannot be rearranged";

  /// A Change is a Request that moves something, or a Permutation.
  template <class Change>
  void plan(const ExecutionSpace& space, const Change& change, const Options& options) {
    if constexpr (runs_on_host<ExecutionSpace>) {
      const HostInstance instance{usable_threads(space), teams::usable_scratch<ExecutionSpace>()};
      HostPlan found = plan_on_host(instance, change, options);
      if (*found) engine_.emplace(space, std::move(found));
    } else if constexpr (std::is_same_v<Change, Permutation>) {
      const Permutation simple = simplified(change);
      if (simple.rank() == 0) return;
      engine_.emplace(space, Moves{simple}, simple.bytes(), options.algorithm,
                      options.workspace_limit);
    } else if (change.kind == Request::Kind::dense) {
      plan(space, permutation_of(change), options);
    } else {
      const StridedCopy copy = copy_between(change.from, change.to, change.axes);
      const Index capacity = static_cast<Index>(change.capacity) * copy.from_bytes;
      engine_.emplace(space, route_around_gaps(copy, capacity), volume(copy.axes) * copy.from_bytes,
                      options.algorithm, options.workspace_limit);
    }
  }

  std::optional<std::conditional_t<runs_on_host<ExecutionSpace>, HostEngine<ExecutionSpace>,
                                   TeamEngine<ExecutionSpace>>>
      engine_;
};

// Defined outside the class so that they are not inline: see the extern templates below.

template <class ExecutionSpace>
InplaceJob<ExecutionSpace>::InplaceJob(const ExecutionSpace& space, const Operand& operand,
                                       const Request& request, const Options& options) {
  prepare(*this, operand, refused, [&] {
    if (request.moves()) plan(space, request, options);
  });
}

template <class ExecutionSpace>
InplaceJob<ExecutionSpace>::InplaceJob(const ExecutionSpace& space, const Operand& operand,
                                       const Permutation& permutation, const Options& options) {
  prepare(*this, operand, refused, [&] { plan(space, permutation, options); });
}

template <class ExecutionSpace>
std::size_t InplaceJob<ExecutionSpace>::workspace_bytes() const {
  return engine_ ? engine_->workspace_bytes() : 0;
}

template <class ExecutionSpace>
std::string InplaceJob<ExecutionSpace>::describe() const {
  return engine_ ? engine_->describe() : "nothing moves\n";
}

template <class ExecutionSpace>
void InplaceJob<ExecutionSpace>::run(const ExecutionSpace& space, const Operand& operand,
                                     void* data) {
  if (engine_) finishing(operand, [&] { engine_->run(space, static_cast<std::byte*>(data)); });
}

// Every kernel is reached through InplaceJob. Those of the default spaces are compiled into the
// library, so a user's file compiles kernels only for other spaces.
#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL)
#define LAYOUT_DETAIL_TWO_DEFAULT_SPACES
extern template class InplaceJob<Kokkos::DefaultHostExecutionSpace>;
#endif
extern template class InplaceJob<Kokkos::DefaultExecutionSpace>;

}  // namespace layout::detail
