#pragma once
// A planned copy with its workspace, for each way in which an execution space can reach its arrays.
// `To` and `From` are the element types if they differ, and std::byte if not.

#include <layout/detail/kokkos_versions.hpp>
#include <layout/transpose/host/planner/planner.hpp>
#include <layout/transpose/host/relay.hpp>
#include <layout/transpose/kokkos/calling_thread.hpp>
#include <layout/transpose/kokkos/team_copy.hpp>
#include <layout/transpose/kokkos/workspace.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <optional>
#include <string>
#include <type_traits>

namespace layout::detail {

template <class To, class From>
void cast_elements(const void* /*state*/, const std::byte* from, std::byte* to, Index count) {
  for (Index k = 0; k < count; ++k) {
    From source;
    std::memcpy(&source, from + k * Index{sizeof(From)}, sizeof(From));
    // NOLINTNEXTLINE(bugprone-signed-char-misuse): these are numbers, whatever their type.
    const auto result = static_cast<To>(source);
    std::memcpy(to + k * Index{sizeof(To)}, &result, sizeof(To));
  }
}

template <class ExecutionSpace, class To, class From>
class HostCopyJob {
 public:
  HostCopyJob(const ExecutionSpace& space, const StridedCopy& copy, std::size_t limit) {
    const int threads = usable_threads(space);
    const std::size_t preferred =
        host::default_workspace(volume(copy.axes) * copy.from_bytes, threads);
    host::Conversion each;
    if constexpr (!std::is_same_v<To, From>) each.apply = cast_elements<To, From>;
    pass_ = host::plan_copy(copy, threads, std::min(limit, preferred), each);
    workspace_ = {space, static_cast<std::size_t>(pass_.workspace_bytes())};
  }

  std::size_t workspace_bytes() const { return workspace_.size(); }
  std::string describe() const { return pass_.describe() + host::describe_kernels(); }

  void run(const ExecutionSpace& space, std::byte* to, const std::byte* from) const {
    detail::fence(space);  // The calling thread does a small copy itself.
    pass_.run(workers_of(space), to, from, workspace_.data());
  }

 private:
  host::CopyPass pass_;
  Workspace<ExecutionSpace> workspace_;
};

template <class ExecutionSpace, class To, class From>
class DeviceCopyJob : public teams::TeamCopy<ExecutionSpace, To, From> {
 public:
  DeviceCopyJob(const ExecutionSpace& space, const StridedCopy& copy, std::size_t /*limit*/)
      : teams::TeamCopy<ExecutionSpace, To, From>(space, copy) {}

  std::size_t workspace_bytes() const { return 0; }
};

/// The device reaches only the source, or only the destination. The other lies in host memory.
template <class ExecutionSpace, class To, class From, bool FromDevice>
class RelayJob {
 public:
  RelayJob(const ExecutionSpace& space, const StridedCopy& copy, std::size_t limit) {
    if (volume(copy.axes) == 0) return;
    const auto plan = [space](const StridedCopy& box) -> Relay::Kernel {
      return [space, kernel = teams::TeamCopy<ExecutionSpace, To, From>(space, box)](
                 std::byte* to, const std::byte* from) { kernel.run(space, to, from); };
    };
    relay_.emplace(copy, Relay::Device{FromDevice, plan, [space] { detail::fence(space); }},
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

}  // namespace layout::detail
