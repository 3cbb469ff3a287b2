#pragma once

#include <layout/transpose/gaps/shift.hpp>
#include <layout/transpose/gaps/swap_squares.hpp>
#include <layout/transpose/geometry/gap_route.hpp>
#include <layout/transpose/host/passes/gap_passes.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/workspace.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace layout::detail {
namespace gaps {

template <class Kernel>
struct FromItem {
  Kernel kernel;
  Index first;

  KOKKOS_INLINE_FUNCTION void operator()(Index item) const { kernel(first + item); }
};

/// Queues kernels on an instance, a bounded number of items at a time: before Kokkos 4.6, a CUDA
/// RangePolicy computes its grid stride in 32 bits.
template <class ExecutionSpace>
struct RangeLauncher {
  const ExecutionSpace& space;
  const std::string& label;
  Index most_items = Index{1} << 30;

  template <class Kernel>
  void operator()(Index items, const Kernel& kernel) const {
    static_assert(sizeof(Kernel) <= 400, "A closure of 512 bytes makes the host wait for CUDA.");
    using Policy = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>>;
    for (Index first = 0; first < items; first += most_items) {
      const Policy piece(space, 0, std::min(most_items, items - first));
      Kokkos::parallel_for(label,
                           Kokkos::Experimental::require(
                               piece, Kokkos::Experimental::WorkItemProperty::HintLightWeight),
                           FromItem<Kernel>{kernel, first});
    }
  }
};

}  // namespace gaps

/// The parts of a GapRoute before and after its dense permutation, with their buffer.
/// `OnHost` picks the form of the kernels. Tests run the GPU form on a CPU.
template <class ExecutionSpace, bool OnHost = runs_on_host<ExecutionSpace>>
class GapJob {
 public:
  /// The buffer that suits an array of `bytes`.
  static Index wanted_bytes(const ExecutionSpace& space, Index bytes) {
    return OnHost ? host::shift_buffer_bytes(bytes, usable_threads(space))
                  : std::max(bytes / 100, Index{128} << 10);
  }

  /// Takes a buffer of at most `room` bytes.
  GapJob(const ExecutionSpace& space, GapRoute route, Index room) : route_(std::move(route)) {
    Index bytes = 0;
    for (const std::vector<Shift>* shifts : {&route_.before, &route_.after}) {
      for (const Shift& shift : *shifts) {
        bytes = gaps::buffer_bytes(shift.bytes(), wanted_bytes(space, shift.bytes()), room);
      }
    }
    if constexpr (OnHost) {
      const int threads = usable_threads(space);
      before_ = host::gap_passes(route_.swaps, route_.before, threads, bytes);
      after_ = host::gap_passes({}, route_.after, threads, bytes);
    }
    buffer_ = {space, static_cast<std::size_t>(bytes)};
  }

  std::size_t workspace_bytes() const { return buffer_.size(); }

  /// One line a pass, around those of the dense permutation.
  std::string describe(const std::string& dense) const {
    std::string text;
    for (const SquareBlocks& squares : route_.swaps) text += to_string(squares);
    for (const Shift& shift : route_.before) text += to_string(shift);
    text += dense;
    for (const Shift& shift : route_.after) text += to_string(shift);
    return text;
  }

  void run_before(const ExecutionSpace& space, std::byte* data) const {
    if constexpr (!OnHost) {
      static const std::string label = "layout::swap_squares";
      for (const SquareBlocks& squares : route_.swaps) {
        gaps::swap_squares<false>(squares, data, Launcher{space, label});
      }
    }
    run(space, before_, route_.before, data);
  }

  void run_after(const ExecutionSpace& space, std::byte* data) const {
    run(space, after_, route_.after, data);
  }

 private:
  using Launcher = gaps::RangeLauncher<ExecutionSpace>;

  void run(const ExecutionSpace& space, [[maybe_unused]] const host::PassPointer& on_host,
           [[maybe_unused]] const std::vector<Shift>& shifts, std::byte* data) const {
    if constexpr (OnHost) {
      if (on_host) on_host->run(workers_of(space), data, buffer_.data());
    } else {
      static const std::string label = "layout::shift";
      for (const Shift& shift : shifts) {
        gaps::run_shift<false>(shift, data, buffer_.data(), static_cast<Index>(buffer_.size()),
                               Launcher{space, label});
      }
    }
  }

  GapRoute route_;
  host::PassPointer before_;
  host::PassPointer after_;
  Workspace<ExecutionSpace> buffer_;
};

}  // namespace layout::detail
