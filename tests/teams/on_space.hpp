#pragma once

#include "cases.hpp"

#include <Kokkos_Core.hpp>

namespace layout::test {

/// Whether an engine transposes a case in the memory of its execution space.
template <class ExecutionSpace, class Engine>
bool transposes_on(const ExecutionSpace& space, Engine& engine, const Case& c) {
  return transposes(c, [&](Bytes& memory, std::size_t offset) {
    const Kokkos::View<char*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged> host(
        reinterpret_cast<char*>(memory.data()), memory.size());
    const auto there =
        Kokkos::create_mirror_view_and_copy(typename ExecutionSpace::memory_space(), host);
    engine.run(space, reinterpret_cast<std::byte*>(there.data()) + offset);
    space.fence();
    Kokkos::deep_copy(host, there);
  });
}

}  // namespace layout::test
