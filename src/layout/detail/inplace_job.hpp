#pragma once

#include <layout/detail/dense_job.hpp>
#include <layout/detail/operand.hpp>
#include <layout/detail/planning.hpp>
#include <layout/detail/request.hpp>
#include <layout/options.hpp>
#include <layout/transpose/kokkos/gap_job.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

namespace layout::detail {

/// A request with its plan and workspace. Only the constructors can fail or allocate.
template <class ExecutionSpace>
class InplaceJob {
 public:
  InplaceJob(const ExecutionSpace& space, const Operand& operand, const Request& request,
             const Options& options);
  InplaceJob(const ExecutionSpace& space, const Operand& operand, const Permutation& permutation,
             const Options& options);

  bool moves() const { return dense_ || gaps_; }
  std::size_t workspace_bytes() const;
  std::string describe() const;
  void run(const ExecutionSpace& space, void* data);

 private:
  static constexpr const char* refused = "cannot be rearranged";

  void plan_gaps(const ExecutionSpace& space, const Request& request, const Options& options);

  std::optional<DenseJob<ExecutionSpace>> dense_;
  std::optional<GapJob<ExecutionSpace>> gaps_;
};

// Defined outside the class so that they are not inline: see the extern templates below.

template <class ExecutionSpace>
InplaceJob<ExecutionSpace>::InplaceJob(const ExecutionSpace& space, const Operand& operand,
                                       const Request& request, const Options& options) {
  prepare(*this, operand, refused, [&] {
    if (request.kind == Request::Kind::with_gaps) plan_gaps(space, request, options);
    if (request.kind != Request::Kind::dense) return;
    dense_.emplace(space, permutation_of(request), options.algorithm, options.workspace_limit);
  });
}

template <class ExecutionSpace>
InplaceJob<ExecutionSpace>::InplaceJob(const ExecutionSpace& space, const Operand& operand,
                                       const Permutation& permutation, const Options& options) {
  prepare(*this, operand, refused, [&] {
    if (simplified(permutation).rank() == 0) return;
    dense_.emplace(space, permutation, options.algorithm, options.workspace_limit);
  });
}

template <class ExecutionSpace>
void InplaceJob<ExecutionSpace>::plan_gaps(const ExecutionSpace& space, const Request& request,
                                           const Options& options) {
  const StridedCopy change = copy_between(request.from, request.to, request.axes);
  const Index bytes = volume(change.axes) * change.from_bytes;
  GapRoute route =
      route_around_gaps(change, static_cast<Index>(request.capacity) * change.from_bytes);
  // Without a cap, the dense permutation and the buffer of the shifts share what it alone may take.
  const std::size_t preferred = DenseJob<ExecutionSpace>::preferred_bytes(space, bytes);
  const bool shifts = !route.before.empty() || !route.after.empty();
  const auto wanted = static_cast<std::size_t>(GapJob<ExecutionSpace>::wanted_bytes(space, bytes));
  const std::size_t buffer = shifts ? std::min(wanted, preferred / 2) : 0;
  if (route.dense.rank() > 0) {
    dense_.emplace(space, route.dense, options.algorithm, options.workspace_limit,
                   preferred - buffer);
  }
  const std::size_t left = options.workspace_limit - workspace_bytes();
  gaps_.emplace(space, std::move(route), static_cast<Index>(std::min(buffer, left)));
}

template <class ExecutionSpace>
std::size_t InplaceJob<ExecutionSpace>::workspace_bytes() const {
  return (dense_ ? dense_->workspace_bytes() : 0) + (gaps_ ? gaps_->workspace_bytes() : 0);
}

template <class ExecutionSpace>
std::string InplaceJob<ExecutionSpace>::describe() const {
  if (!moves()) return "nothing moves\n";
  const std::string dense = dense_ ? dense_->describe() : "";
  return gaps_ ? gaps_->describe(dense) : dense;
}

template <class ExecutionSpace>
void InplaceJob<ExecutionSpace>::run(const ExecutionSpace& space, void* data) {
  auto* bytes = static_cast<std::byte*>(data);
  // The calling thread does small passes itself, so work queued earlier must be done.
  if (runs_on_host<ExecutionSpace> && moves()) detail::fence(space);
  if (gaps_) gaps_->run_before(space, bytes);
  if (dense_) dense_->run(space, data);
  if (gaps_) gaps_->run_after(space, bytes);
}

// Every kernel is reached through InplaceJob. Those of the default spaces are compiled into the
// library, so a user's file compiles kernels only for other spaces.
#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL)
#define LAYOUT_DETAIL_TWO_DEFAULT_SPACES
extern template class InplaceJob<Kokkos::DefaultHostExecutionSpace>;
#endif
extern template class InplaceJob<Kokkos::DefaultExecutionSpace>;

}  // namespace layout::detail
