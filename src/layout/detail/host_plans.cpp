#include <layout/detail/host_plans.hpp>

#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/host/planner/recent.hpp>
#include <layout/transpose/teams/planner/step_chain.hpp>
#include <layout/transpose/teams/planner/team_plan.hpp>
#include <layout/transpose/teams/solo_team.hpp>

#include <algorithm>
#include <string>
#include <utility>

namespace layout::detail {
namespace {

/// A permutation by the team engine, as one of the CPU's passes. It is never reversed.
class TeamPass final : public host::Pass {
 public:
  explicit TeamPass(teams::TeamPlan plan) : plan_(std::move(plan)) {}

  Index workspace_bytes() const override { return plan_.workspace_bytes(); }
  std::string describe() const override { return plan_.describe(); }

  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override {
    plan_.each_launch(data, workspace,
                      [&](const teams::Launch& launch) { run_solo(workers, launch); });
  }

 private:
  teams::TeamPlan plan_;
};

/// For a simplified permutation that moves something. The team engine serves forced algorithms, and
/// a limit too low for any tile.
host::PassPointer dense_pass(const HostInstance& instance, const Permutation& permutation,
                             const Options& options) {
  const std::size_t preferred = host::default_workspace(permutation.bytes(), instance.threads);
  const std::size_t limit = options.workspace_limit;
  if (options.algorithm == Algorithm::automatic || options.algorithm == Algorithm::tiled) {
    auto pass = host::plan(permutation, instance.threads, std::min(preferred, limit));
    if (pass) return pass;
  }
  if (options.algorithm == Algorithm::tiled) {
    throw Refusal("Algorithm::tiled needs " + std::to_string(host::least_workspace) +
                  " bytes of workspace, and workspace_limit is " + std::to_string(limit) +
                  ". Raise the limit or use Algorithm::automatic.");
  }
  return std::make_unique<TeamPass>(teams::TeamPlan(
      chain_of_steps(permutation), options.algorithm,
      teams::cpu_machine(instance.threads, instance.team_scratch_bytes), preferred, limit));
}

host::PassPointer pass_without_gaps(const HostInstance& instance, const Permutation& permutation,
                                    const Options& options) {
  const Permutation simple = simplified(permutation);
  return simple.rank() == 0 ? nullptr : dense_pass(instance, simple, options);
}

host::PassPointer pass_with_gaps(const HostInstance& instance, const Request& request,
                                 const Options& options) {
  const StridedCopy change = copy_between(request.from, request.to, request.axes);
  const std::size_t preferred =
      host::default_workspace(volume(change.axes) * change.from_bytes, instance.threads);
  return host::plan_in_place(
      change, static_cast<Index>(request.capacity) * change.from_bytes, instance.threads,
      std::min(preferred, options.workspace_limit), {},
      [&](const Permutation& dense) { return dense_pass(instance, dense, options); });
}

}  // namespace

HostPlan plan_on_host(const HostInstance& instance, const Request& request,
                      const Options& options) {
  PlanKey key = host::engine_key(instance.threads, options.workspace_limit);
  key.add(instance.team_scratch_bytes, options.algorithm, request.kind, request.capacity,
          request.from.element_bytes, request.from.order, request.to.order);
  for (std::size_t k = 0; k < static_cast<std::size_t>(request.from.rank); ++k) {
    key.add(request.from.extents[k], request.from.strides[k], request.axes[k],
            request.to.strides[k]);
  }
  return remembered(key, [&] {
    return request.kind == Request::Kind::with_gaps
               ? pass_with_gaps(instance, request, options)
               : pass_without_gaps(instance, permutation_of(request), options);
  });
}

HostPlan plan_on_host(const HostInstance& instance, const Permutation& permutation,
                      const Options& options) {
  return std::make_shared<const host::PassPointer>(
      pass_without_gaps(instance, permutation, options));
}

}  // namespace layout::detail
