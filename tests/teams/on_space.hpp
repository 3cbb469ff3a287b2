#pragma once

#include "cases.hpp"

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

/// Whether an engine transposes a case in the memory of its execution space.
template <class ExecutionSpace, class Engine>
bool transposes_on(const ExecutionSpace& space, Engine& engine, const Case& c) {
  return transposes(c, [&](Bytes& memory, std::size_t offset) {
    in_memory_of(space, memory, [&](std::byte* there) { engine.run(space, there + offset); });
  });
}

}  // namespace layout::test
