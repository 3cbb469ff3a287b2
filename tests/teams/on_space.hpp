#pragma once

#include "cases.hpp"

#include <layout/transpose/kokkos/workspace.hpp>

#include <Kokkos_Core.hpp>

#include <string>

namespace layout::test {

/// Calls `body` with a copy of `memory` that the execution space can reach, and brings it back.
template <class ExecutionSpace, class Body>
void in_memory_of(const ExecutionSpace& space, Bytes& memory, const Body& body) {
  const Kokkos::View<char*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged> host(
      reinterpret_cast<char*>(memory.data()), memory.size());
  // A View of its own is aligned for any type, which a vector is not.
  const Kokkos::View<char*, typename ExecutionSpace::memory_space> there(
      Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("there")), memory.size());
  Kokkos::deep_copy(there, host);
  body(reinterpret_cast<std::byte*>(there.data()));
  space.fence();
  Kokkos::deep_copy(host, there);
}

/// Runs a given plan, as TeamEngine runs the one that it makes.
template <class Launcher, class ExecutionSpace>
void run_plan(const ExecutionSpace& space, const teams::TeamPlan& plan, std::byte* data) {
  Launcher::load(space, plan);
  const detail::Workspace<ExecutionSpace, typename Launcher::Runtime> workspace(
      space, static_cast<std::size_t>(plan.workspace_bytes()));
  plan.each_launch(data, workspace.data(),
                   [&](const teams::Launch& launch) { Launcher::run(space, launch); });
  space.fence();
}

/// Whether a plan transposes a case in the memory of an execution space.
template <class Launcher, class ExecutionSpace>
bool transposes_on(const ExecutionSpace& space, const teams::TeamPlan& plan, const Case& c) {
  return transposes(c, [&](Bytes& memory, std::size_t offset) {
    in_memory_of(space, memory,
                 [&](std::byte* there) { run_plan<Launcher>(space, plan, there + offset); });
  });
}

}  // namespace layout::test
