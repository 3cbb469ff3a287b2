#pragma once

#include <layout/mpi/detail/backend.hpp>
#include <layout/plan.hpp>
#include <layout/transpose/host/planner/planner.hpp>
#include <layout/transpose/kokkos/team_copy.hpp>
#include <layout/transpose/kokkos/workspace.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>

namespace layout::mpi::detail {

/// What host and device share: local plans and the workspace.
template <class ExecutionSpace>
class SpaceBackend : public Backend {
 public:
  using Pooling = layout::detail::Pooling;

  explicit SpaceBackend(const ExecutionSpace& space, Pooling pooling = Pooling::allowed)
      : space_(space), pooling_(pooling) {}

  Pooling pooling() const { return pooling_; }

  LocalPlan plan(const layout::detail::Permutation& change, const Options& options) override {
    layout::Options local;
    local.algorithm = options.algorithm;
    local.workspace_limit = options.workspace_limit;
    const auto plan = std::make_shared<layout::Plan<ExecutionSpace>>(
        space_,
        RawShape{{change.extents.begin(), change.extents.end()},
                 static_cast<std::size_t>(change.element_bytes)},
        change.axes, local);
    return {[plan](void* data) { plan->run(data); }, plan->workspace_bytes(), plan->describe()};
  }

  void wait() const override { layout::detail::fence(space_); }

  std::byte* allocate(Index bytes) override {
    workspace_ = {space_, static_cast<std::size_t>(bytes), pooling_};
    return workspace_.data();
  }

 protected:
  const ExecutionSpace& space() const { return space_; }

 private:
  ExecutionSpace space_;
  Pooling pooling_;
  layout::detail::Workspace<ExecutionSpace> workspace_;
};

template <class ExecutionSpace>
class HostBackend : public SpaceBackend<ExecutionSpace> {
 public:
  using SpaceBackend<ExecutionSpace>::SpaceBackend;

  Backend::Traits traits() const override {
    const Index threads = threads_;
    return {true, false, std::min(threads * host_message_bytes_per_thread, device_message_bytes),
            threads * host_tasks_per_thread, threads_};
  }

  void copy(const CopyTask* tasks, Index count) override {
    layout::detail::fence(this->space());
    workers().run(label_, threads_,
                  [&](int worker) { copy_on_host(tasks, count, worker, threads_); });
  }

  Backend::LocalCopy plan_copy(const layout::detail::StridedCopy& copy,
                               Index budget) const override {
    const auto pass = std::make_shared<layout::detail::host::CopyPass>(
        layout::detail::host::plan_copy(copy, threads_, static_cast<std::size_t>(budget)));
    return {[this, pass](std::byte* to, const std::byte* from, std::byte* workspace) {
              pass->run(workers(), to, from, workspace);
            },
            pass->workspace_bytes(), pass->describe()};
  }

  layout::detail::Workers workers() const override {
    return layout::detail::workers_of(this->space());
  }

 private:
  std::string label_ = "layout::mpi::copy";
  /// Some versions of Kokkos allocate when asked for this, which must not happen while data moves.
  int threads_ = layout::detail::usable_threads(this->space());
};

/// One team a task, in the widest words that the task's addresses and lengths allow.
template <class ExecutionSpace>
struct TaskKernel {
  using Team = typename Kokkos::TeamPolicy<ExecutionSpace>::member_type;

  template <std::size_t Bytes>
  struct alignas(Bytes) Word {
    unsigned char bytes[Bytes];
  };

  template <std::uint32_t Bytes>
  KOKKOS_INLINE_FUNCTION static void copy_words(const Team& team, const CopyTask& task) {
    const std::uint32_t words = task.run / Bytes;
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, words * task.count), [&](std::uint32_t k) {
      const Index run = k / words;
      const std::uint32_t at = k % words * Bytes;
      *reinterpret_cast<Word<Bytes>*>(task.to + run * task.to_pitch + at) =
          *reinterpret_cast<const Word<Bytes>*>(task.from + run * task.from_pitch + at);
    });
  }

  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const CopyTask task = tasks[team.league_rank()];
    const std::uintptr_t bits =
        reinterpret_cast<std::uintptr_t>(task.to) | reinterpret_cast<std::uintptr_t>(task.from) |
        static_cast<std::uintptr_t>(task.to_pitch | task.from_pitch) | task.run;
    if (bits % 16 == 0) return copy_words<16>(team, task);
    if (bits % 8 == 0) return copy_words<8>(team, task);
    if (bits % 4 == 0) return copy_words<4>(team, task);
    copy_words<1>(team, task);
  }

  const CopyTask* tasks;
};

/// Touches the data only by kernels and deep_copy. It runs on host spaces too, for the tests.
template <class ExecutionSpace, class Runtime = layout::detail::RuntimeOf<ExecutionSpace>>
class DeviceBackend : public SpaceBackend<ExecutionSpace> {
 public:
  DeviceBackend(const ExecutionSpace& space, bool gpu_aware)
      : SpaceBackend<ExecutionSpace>(space, gpu_aware ? layout::detail::Pooling::forbidden
                                                      : layout::detail::Pooling::allowed),
        staged_(!gpu_aware) {}

  Backend::Traits traits() const override {
    return {false, staged_, device_message_bytes, device_tasks};
  }

  /// Only a forced algorithm comes with no limit, and its plan might then take 32 MiB for speed. So
  /// it is held to the usual bound, which is doubled for as long as the algorithm cannot run in it.
  Backend::LocalPlan plan(const layout::detail::Permutation& change,
                          const Options& options) override {
    Options held = options;
    Index limit = std::max(change.bytes() / promised_share_divisor, least_default_workspace);
    for (; options.workspace_limit == SIZE_MAX &&
           limit < layout::detail::teams::tuning::roomy_workspace;
         limit *= 2) {
      held.workspace_limit = static_cast<std::size_t>(limit);
      try {
        return SpaceBackend<ExecutionSpace>::plan(change, held);
      } catch (const Error&) {
        // If room was not the cause, the same is thrown again below.
      }
    }
    return SpaceBackend<ExecutionSpace>::plan(change, options);
  }

  void prepare_tasks() override {
    tasks_ = {this->space(), device_tasks * sizeof(CopyTask)};
    if constexpr (Runtime::is_gpu) {
      layout::detail::loaded_once<Runtime>(Runtime::device_of(this->space()), label_, [&] {
        return Runtime::most_lanes(Policy(this->space(), 1, 1), TaskKernel<ExecutionSpace>{});
      });
    }
  }

  void copy(const CopyTask* tasks, Index count) override {
    queue_transfer<DeviceMemory, Kokkos::HostSpace>(tasks_.data(), tasks,
                                                    count * Index{sizeof(CopyTask)});
    layout::detail::launch_checked<Runtime>(
        label_, Policy(this->space(), static_cast<int>(count), Kokkos::AUTO),
        TaskKernel<ExecutionSpace>{reinterpret_cast<const CopyTask*>(tasks_.data())});
    this->space().fence();
  }

  Backend::LocalCopy plan_copy(const layout::detail::StridedCopy& copy,
                               Index /*budget*/) const override {
    const layout::detail::teams::TeamCopy<ExecutionSpace> kernel(this->space(), copy);
    return {[this, kernel](std::byte* to, const std::byte* from, std::byte* /*workspace*/) {
              kernel.run(this->space(), to, from);
            },
            0, kernel.describe()};
  }

  std::byte* allocate_on_host(Index bytes) override {
    host_ = Kokkos::View<char*, HostMemory>(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("layout::mpi::staging")),
        static_cast<std::size_t>(bytes));
    return reinterpret_cast<std::byte*>(host_.data());
  }

  void download(std::byte* host, const std::byte* device, Index bytes) override {
    queue_transfer<HostMemory, DeviceMemory>(host, device, bytes);
    this->space().fence();
  }

  void upload(std::byte* device, const std::byte* host, Index bytes) override {
    queue_transfer<DeviceMemory, HostMemory>(device, host, bytes);
    this->space().fence();
  }

 private:
  using Policy = Kokkos::TeamPolicy<ExecutionSpace>;
  using DeviceMemory = typename ExecutionSpace::memory_space;
  using HostMemory = std::conditional_t<layout::detail::runs_on_host<ExecutionSpace>,
                                        Kokkos::HostSpace, layout::detail::PinnedSpace>;

  template <class ToMemory, class FromMemory>
  void queue_transfer(void* to, const void* from, Index bytes) {
    using Unmanaged = Kokkos::MemoryTraits<Kokkos::Unmanaged>;
    const auto size = static_cast<std::size_t>(bytes);
    Kokkos::deep_copy(
        this->space(), Kokkos::View<char*, ToMemory, Unmanaged>(static_cast<char*>(to), size),
        Kokkos::View<const char*, FromMemory, Unmanaged>(static_cast<const char*>(from), size));
  }

  bool staged_;
  std::string label_ = "layout::mpi::copy";
  layout::detail::Workspace<ExecutionSpace> tasks_;
  Kokkos::View<char*, HostMemory> host_;
};

template <class ExecutionSpace>
std::unique_ptr<Backend> make_backend(const ExecutionSpace& space,
                                      [[maybe_unused]] const Options& options) {
  if constexpr (layout::detail::runs_on_host<ExecutionSpace>) {
    return std::make_unique<HostBackend<ExecutionSpace>>(space);
  } else {
    return std::make_unique<DeviceBackend<ExecutionSpace>>(space, options.gpu_aware);
  }
}

}  // namespace layout::mpi::detail
