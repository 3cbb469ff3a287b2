#pragma once

#include <layout/mpi/detail/page_copy.hpp>
#include <layout/mpi/detail/tuning.hpp>
#include <layout/mpi/options.hpp>
#include <layout/transpose/base/workers.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

namespace layout::mpi::detail {

struct LocalPermutation;

/// The way to MPI for memory that it cannot reach. Transfers have finished when they return.
class Staging {
 public:
  virtual ~Staging() = default;

  /// Called once; the memory lives as long as this object.
  virtual std::byte* allocate_on_host(Index bytes) = 0;
  virtual void download(std::byte* host, const std::byte* device, Index bytes) = 0;
  virtual void upload(std::byte* device, const std::byte* host, Index bytes) = 0;
};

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
    Index copies = host_copies_per_thread;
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
    /// It may return while the copy is queued on the instance.
    std::function<void(std::byte* to, const std::byte* from, std::byte* workspace)> run;
    Index workspace_bytes = 0;
    std::string description;
  };

  virtual ~Backend() = default;

  virtual Traits traits() const = 0;
  virtual LocalPlan plan(const LocalPermutation& permutation, const Options& options) = 0;
  /// The result must not outlive the backend.
  virtual LocalCopy plan_copy(const layout::detail::StridedCopy& copy, Index budget) const = 0;
  /// Waits for the work queued on the instance.
  virtual void wait() const = 0;

  /// Memory of the execution space. Called once; the memory lives as long as the backend.
  virtual std::byte* allocate(Index bytes) = 0;
  /// Called once, before `copy`.
  virtual void allocate_copy_list() {}
  /// Runs copies that do not depend on each other, after the work queued on the instance, and
  /// waits for them.
  virtual void copy(const Copy* copies, Index count) = 0;
  /// For passes of the CPU engine, where the traits say `on_host`.
  virtual layout::detail::Workers workers() const { return {}; }
  /// Null unless the traits say `staged`.
  virtual Staging* staging() = 0;
};

using MakeBackend = std::function<std::unique_ptr<Backend>()>;

}  // namespace layout::mpi::detail
