#pragma once

#include <layout/detail/operand.hpp>
#include <layout/detail/planning.hpp>
#include <layout/detail/request.hpp>
#include <layout/options.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/kokkos/host_engine.hpp>
#include <layout/transpose/kokkos/team_engine.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>

namespace layout::detail {

/// A request with its plan and workspace. Only the constructors can fail or allocate.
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
  void run(const ExecutionSpace& space, void* data);

 private:
  static constexpr const char* refused = "cannot be rearranged";

  static constexpr bool on_host = runs_on_host<ExecutionSpace>;

  /// What a device takes at most when there is no cap: 5%, or 2 MiB for a small array.
  static std::size_t device_bytes(Index array_bytes) {
    return static_cast<std::size_t>(std::max(array_bytes / 20, Index{2} << 20));
  }

  void plan_dense(const ExecutionSpace& space, const Permutation& permutation,
                  const Options& options);
  void plan_gaps(const ExecutionSpace& space, const Request& request, const Options& options);

  std::optional<std::conditional_t<on_host, HostEngine<ExecutionSpace>, TeamEngine<ExecutionSpace>>>
      engine_;
};

// Defined outside the class so that they are not inline: see the extern templates below.

template <class ExecutionSpace>
InplaceJob<ExecutionSpace>::InplaceJob(const ExecutionSpace& space, const Operand& operand,
                                       const Request& request, const Options& options) {
  prepare(*this, operand, refused, [&] {
    if (request.kind == Request::Kind::with_gaps) plan_gaps(space, request, options);
    if (request.kind == Request::Kind::dense) plan_dense(space, permutation_of(request), options);
  });
}

template <class ExecutionSpace>
InplaceJob<ExecutionSpace>::InplaceJob(const ExecutionSpace& space, const Operand& operand,
                                       const Permutation& permutation, const Options& options) {
  prepare(*this, operand, refused, [&] { plan_dense(space, permutation, options); });
}

template <class ExecutionSpace>
void InplaceJob<ExecutionSpace>::plan_dense(const ExecutionSpace& space,
                                            const Permutation& permutation,
                                            const Options& options) {
  const Permutation simple = simplified(permutation);
  if (simple.rank() == 0) return;
  if constexpr (on_host) {
    engine_.emplace(space, simple, options.algorithm, options.workspace_limit);
  } else {
    engine_.emplace(space, Moves{simple}, options.algorithm, device_bytes(simple.bytes()),
                    options.workspace_limit);
  }
}

template <class ExecutionSpace>
void InplaceJob<ExecutionSpace>::plan_gaps(const ExecutionSpace& space, const Request& request,
                                           const Options& options) {
  const StridedCopy change = copy_between(request.from, request.to, request.axes);
  const Index capacity = static_cast<Index>(request.capacity) * change.from_bytes;
  if constexpr (on_host) {
    engine_.emplace(space, change, capacity, options.algorithm, options.workspace_limit);
  } else {
    engine_.emplace(space, route_around_gaps(change, capacity), options.algorithm,
                    device_bytes(volume(change.axes) * change.from_bytes), options.workspace_limit);
  }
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
void InplaceJob<ExecutionSpace>::run(const ExecutionSpace& space, void* data) {
  if (engine_) engine_->run(space, static_cast<std::byte*>(data));
}

// Every kernel is reached through InplaceJob. Those of the default spaces are compiled into the
// library, so a user's file compiles kernels only for other spaces.
#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL)
#define LAYOUT_DETAIL_TWO_DEFAULT_SPACES
extern template class InplaceJob<Kokkos::DefaultHostExecutionSpace>;
#endif
extern template class InplaceJob<Kokkos::DefaultExecutionSpace>;

}  // namespace layout::detail
