#pragma once
// The passes of a call in place on the CPU. Both functions throw Refusal.

#include <layout/detail/request.hpp>
#include <layout/options.hpp>
#include <layout/transpose/host/passes/pass.hpp>

#include <memory>

namespace layout::detail {

/// What planning needs to know of a host instance.
struct HostInstance {
  int threads;
  Index team_scratch_bytes;
};

/// The pointer that it points to is null when nothing moves.
using HostPlan = std::shared_ptr<const host::PassPointer>;

/// From the memory of recent plans, if it is there.
HostPlan plan_on_host(const HostInstance& instance, const Request& request, const Options& options);

HostPlan plan_on_host(const HostInstance& instance, const Permutation& permutation,
                      const Options& options);

}  // namespace layout::detail
