#pragma once
// Shapes and the check that the team tests share.

#include <layout/transpose/algorithm.hpp>
#include <layout/transpose/base/step.hpp>
#include <layout/transpose/teams/kernels/league.hpp>
#include <layout/transpose/teams/planner/team_plan.hpp>
#include <support/naive.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <ostream>
#include <vector>

namespace layout::test {

using detail::Index;
using detail::Step;
namespace teams = detail::teams;

inline constexpr std::array<Algorithm, 5> algorithms = {
    Algorithm::automatic, Algorithm::c2r, Algorithm::r2c, Algorithm::tiled, Algorithm::cycles};
inline constexpr std::array<Index, 7> element_sizes = {1, 2, 3, 4, 8, 16, 24};
inline constexpr std::size_t no_limit = SIZE_MAX;
inline constexpr Index cuda_scratch_bytes = 40 * 1024 - teams::scratch_slack;

struct Case {
  Step step;
  Algorithm algorithm;
  std::size_t budget;
  std::size_t misalignment = 0;
  std::uint64_t seed = 0;

  teams::TeamPlan plan(const teams::Machine& machine) const {
    return {{step}, algorithm, machine, budget, no_limit};
  }
};

inline std::ostream& operator<<(std::ostream& out, const Case& c) {
  return out << c.step.batch << " x (" << c.step.rows << " x " << c.step.cols << ") of "
             << c.step.inner_bytes << " bytes, algorithm " << static_cast<int>(c.algorithm)
             << ", budget " << c.budget << ", misaligned by " << c.misalignment << ", seed "
             << c.seed;
}

/// Whether `run(memory, offset)` transposes the array at that offset and spares the guards.
template <class Run>
bool transposes(const Case& c, const Run& run) {
  constexpr std::size_t guard = 64;
  const auto bytes = static_cast<std::size_t>(c.step.bytes());
  const std::size_t offset = guard + c.misalignment;
  Bytes memory = random_bytes(offset + bytes + guard, c.seed);
  const Bytes moved =
      naive_permute(Bytes(&memory[offset], &memory[offset + bytes]),
                    {c.step.batch, c.step.rows, c.step.cols}, {0, 2, 1}, c.step.inner_bytes);
  Bytes expected = memory;
  std::copy(moved.begin(), moved.end(), &expected[offset]);
  run(memory, offset);
  return memory == expected;
}

/// A seeded case of up to about `most_bytes`: general, skinny, square, with a large common factor,
/// batched, or with long elements.
inline Case random_case(std::uint64_t seed, Index most_bytes) {
  std::mt19937_64 random(seed);
  const auto upto = [&](Index most) {
    return static_cast<Index>(random() % static_cast<std::uint64_t>(std::max<Index>(most, 1))) + 1;
  };
  Step step{upto(4) == 1 ? upto(9) : 1, 1, 1, element_sizes[random() % element_sizes.size()]};
  if (upto(6) == 1) step.inner_bytes = upto(2) == 1 ? 16 * upto(160) : upto(1500);
  const Index elements = most_bytes / step.batch / step.inner_bytes;
  Index edge = 1;
  while (edge * edge < elements) ++edge;
  const Index kind = upto(6);
  const Index factor = kind == 1 ? upto(edge / 2) : 1;
  step.rows = factor * (1 + upto(kind == 2 ? 8 : edge / factor));
  step.cols = kind == 3 ? step.rows : factor * (1 + upto(elements / step.rows / factor));
  if (upto(2) == 1) std::swap(step.rows, step.cols);
  const auto budget = static_cast<std::size_t>(2 * step.bytes() >> upto(8));
  const std::size_t misalignment = upto(3) == 1 ? random() % 16 : 0;
  return {step, algorithms[random() % algorithms.size()], budget, misalignment, seed};
}

/// Passes that know only one permutation count as whole transposes.
inline teams::Stage stage_of(const teams::AnyPass& pass) {
  if (const auto* shuffle = pass.if_is<teams::ShufflePass>()) return shuffle->stage;
  const auto* cycles = pass.if_is<teams::CyclePass>();
  return cycles ? cycles->stage : teams::Stage::transpose;
}

/// A GPU scaled down with its scratch, so that small arrays take the branches that large ones take
/// on a real one.
inline teams::Machine small_gpu(Index scratch_bytes, Index team_lanes, Index warp_lanes) {
  teams::Machine machine = teams::gpu_machine({1, 96 << 10, 48 << 10}, warp_lanes);
  machine.scratch_bytes = scratch_bytes;
  machine.team_lanes = team_lanes;
  machine.launch_time = machine.hop_time = 64;
  if (scratch_bytes < machine.block_bytes) {
    machine.block_bytes = scratch_bytes / 2;
    machine.panel_bytes = machine.walk_bytes = 64;
  }
  return machine;
}

}  // namespace layout::test
