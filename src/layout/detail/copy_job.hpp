#pragma once
// A planned copy with its workspace, for each way in which an execution space can reach its arrays.
// `Assign` is one of assign.hpp, and outlives the job. With AsBytes, the types are std::byte.

#include <layout/detail/assign.hpp>
#include <layout/detail/copy_spaces.hpp>
#include <layout/detail/kokkos_versions.hpp>
#include <layout/transpose/host/elementwise.hpp>
#include <layout/transpose/host/planner/recent.hpp>
#include <layout/transpose/host/relay.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/team_copy.hpp>
#include <layout/transpose/kokkos/workspace.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>

namespace layout::detail {

struct AsBytes {
  static constexpr bool reads_destination = false;
};

template <class ExecutionSpace, class To, class From, class Assign>
class HostCopyJob {
 public:
  HostCopyJob(const ExecutionSpace& space, const StridedCopy& copy, std::size_t limit,
              [[maybe_unused]] const Assign& assign) {
    host::Conversion each;
    if constexpr (!std::is_same_v<Assign, AsBytes>) {
      each = host::Elementwise<To, From, Assign>::of(assign, copyable_as_bytes<From>);
    }
    const int threads = owns_memory ? 1 : usable_threads(space);
    const std::size_t preferred =
        host::default_workspace(volume(copy.axes) * copy.from_bytes, threads);
    pass_ = host::recent_copy(copy, threads, std::min(limit, preferred), each);
    workspace_ = {space, static_cast<std::size_t>(pass_->workspace_bytes())};
  }

  std::size_t workspace_bytes() const { return workspace_.size(); }
  std::string describe() const { return pass_->describe() + host::describe_kernels(); }

  void run(const ExecutionSpace& space, std::byte* to, const std::byte* from) const {
    detail::fence(space);  // The calling thread does a small copy itself.
    pass_->run(owns_memory ? Workers() : workers_of(space), to, from, workspace_.data());
  }

 private:
  /// Assigning to such an element may free a View, which fences, and a fence inside a kernel hangs.
  /// So the calling thread does it all, outside any kernel.
  static constexpr bool owns_memory = !std::is_trivially_destructible_v<To>;

  std::shared_ptr<const host::CopyPass> pass_;
  Workspace<ExecutionSpace> workspace_;
};

template <class ExecutionSpace, class To, class From, class Assign>
class DeviceCopyJob {
 public:
  DeviceCopyJob(const ExecutionSpace& space, const StridedCopy& copy, std::size_t /*limit*/,
                const Assign& assign)
      : kernel_(kernel_for(space, copy, assign)) {}

  std::size_t workspace_bytes() const { return 0; }
  std::string describe() const { return kernel_.describe(); }

  void run(const ExecutionSpace& space, std::byte* to, const std::byte* from) const {
    kernel_.run(space, to, from);
  }

 private:
  static constexpr bool as_bytes = std::is_same_v<Assign, AsBytes>;
  using Kernel = std::conditional_t<
      as_bytes, teams::TeamCopy<ExecutionSpace>,
      teams::TeamCopy<ExecutionSpace, To, From, Assign, copyable_as_bytes<From>>>;

  static Kernel kernel_for(const ExecutionSpace& space, const StridedCopy& copy,
                           [[maybe_unused]] const Assign& assign) {
    if constexpr (as_bytes) {
      return Kernel(space, copy);
    } else {
      return Kernel(space, copy, assign);
    }
  }

  Kernel kernel_;
};

/// The device reaches only the source, or only the destination. The other lies in host memory.
template <class ExecutionSpace, class To, class From, class Assign, bool FromDevice>
class RelayJob {
 public:
  RelayJob(const ExecutionSpace& space, const StridedCopy& copy, std::size_t limit,
           [[maybe_unused]] const Assign& assign) {
    if (volume(copy.axes) == 0) return;
    const auto plan = [space, &assign](const StridedCopy& tile) -> Relay::Kernel {
      return
          [space, kernel = DeviceCopyJob<ExecutionSpace, To, From, Assign>(space, tile, 0, assign)](
              std::byte* to, const std::byte* from) { kernel.run(space, to, from); };
    };
    relay_.emplace(copy,
                   Relay::Device{FromDevice, plan, [space] { detail::fence(space); },
                                 Assign::reads_destination},
                   usable_threads(Host()), limit);
    const auto bytes = static_cast<std::size_t>(relay_->staging_bytes());
    refusing_failure(bytes, [&] {
      staging_ = Staging(
          Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("layout::staging")), bytes);
    });
  }

  std::size_t workspace_bytes() const { return staging_.size(); }
  std::string describe() const { return relay_ ? relay_->describe() : "nothing moves\n"; }

  void run(const ExecutionSpace& /*space*/, std::byte* to, const std::byte* from) const {
    const Host host;
    if (relay_)
      relay_->run(workers_of(host), to, from, reinterpret_cast<std::byte*>(staging_.data()));
  }

 private:
  using Host = Kokkos::DefaultHostExecutionSpace;
  using Staging = Kokkos::View<char*, PinnedSpace>;

  std::optional<Relay> relay_;
  Staging staging_;
};

template <CopyPath Path, class ExecutionSpace, class To, class From, class Assign>
using CopyJob = std::conditional_t<
    Path == CopyPath::on_host, HostCopyJob<ExecutionSpace, To, From, Assign>,
    std::conditional_t<Path == CopyPath::on_device, DeviceCopyJob<ExecutionSpace, To, From, Assign>,
                       RelayJob<ExecutionSpace, To, From, Assign, Path == CopyPath::from_device>>>;

}  // namespace layout::detail
