#pragma once

#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/kokkos/launchers.hpp>
#include <layout/transpose/teams/planner/step_chain.hpp>

#include <cstddef>
#include <string>

namespace layout::detail {

/// A permutation by the team engine, as one of the CPU's passes. It is never reversed.
class TeamPass final : public host::Pass {
 public:
  /// Throws Refusal, as TeamPlan does.
  TeamPass(const Permutation& permutation, Algorithm algorithm, const teams::Machine& machine,
           std::size_t preferred_bytes, std::size_t limit_bytes)
      : plan_(chain_of_steps(permutation), algorithm, machine, preferred_bytes, limit_bytes) {}

  Index workspace_bytes() const override { return plan_.workspace_bytes(); }
  std::string describe() const override { return plan_.describe(); }

  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override {
    plan_.each_launch(data, workspace,
                      [&](const teams::Launch& launch) { run_solo(workers, launch); });
  }

 private:
  teams::TeamPlan plan_;
};

}  // namespace layout::detail
