#pragma once

#include <layout/mpi/detail/tuning.hpp>
#include <layout/mpi/options.hpp>
#include <layout/transpose/geometry/permutation.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace layout::mpi::detail {

/// The work of one thread or team: `count` runs of `run` bytes, each a pitch after the one before.
/// It has at most `longest_task_bytes`.
struct CopyTask {
  std::byte* to;
  const std::byte* from;
  Index to_pitch;
  Index from_pitch;
  std::uint32_t run;
  std::uint32_t count;
};

/// Does one of `workers` consecutive parts of the list, which have about as many bytes each.
void copy_on_host(const CopyTask* tasks, Index count, int worker, int workers);

/// All that the compiled code needs from an execution space. It never touches the data itself.
class Backend {
 public:
  struct Traits {
    bool on_host = true;
    /// MPI cannot reach the execution space's memory.
    bool staged = false;
    /// Longer messages gain nothing.
    Index message_bytes = host_message_bytes_per_thread;
    /// The longest list that `copy` takes.
    Index tasks = host_tasks_per_thread;
    /// Of the host, where that does the work.
    int threads = 1;
    /// A rank that sends less does not share its buffers.
    Index least_lent_bytes = host_least_lent_bytes;
  };

  struct LocalPlan {
    std::function<void(void*)> run;
    std::size_t workspace_bytes = 0;
    std::string description;
  };

  struct LocalCopy {
    /// On a device, it may return while the copy is queued on the instance.
    std::function<void(std::byte* to, const std::byte* from, std::byte* workspace)> run;
    Index workspace_bytes = 0;
    std::string description;
  };

  virtual ~Backend() = default;

  virtual Traits traits() const = 0;
  virtual LocalPlan plan(const layout::detail::Permutation& change, const Options& options) = 0;
  /// The result must not outlive the backend.
  virtual LocalCopy plan_copy(const layout::detail::StridedCopy& copy, Index budget) const = 0;
  /// Waits for the work queued on the instance.
  virtual void wait() const = 0;

  /// Memory of the execution space. Called once; the memory lives as long as the backend.
  virtual std::byte* allocate(Index bytes) = 0;
  /// Called once, before `copy`. A device allocates the list and loads the kernel, or throws.
  virtual void prepare_tasks() {}
  /// Runs tasks that do not depend on each other, after the work queued on the instance, and waits
  /// for them.
  virtual void copy(const CopyTask* tasks, Index count) = 0;
  /// For passes of the CPU engine, where the traits say `on_host`.
  virtual layout::detail::Workers workers() const { return {}; }

  /// The way to MPI, where the traits say `staged`. Transfers have finished when they return.
  virtual std::byte* allocate_on_host(Index /*bytes*/) { return nullptr; }
  virtual void download(std::byte* /*host*/, const std::byte* /*device*/, Index /*bytes*/) {}
  virtual void upload(std::byte* /*device*/, const std::byte* /*host*/, Index /*bytes*/) {}
};

/// A copy on the calling thread, for so few bytes that the CPU engine would take longer to start.
/// Its `run` is empty for any other.
Backend::LocalCopy plan_small_copy(const layout::detail::StridedCopy& copy);

using MakeBackend = std::function<std::unique_ptr<Backend>()>;

}  // namespace layout::mpi::detail
