#pragma once
// The threads that the bindings lend to the engine.

#include <bindings/common/cores.hpp>
#include <layout/transpose/base/workers.hpp>

namespace layout::detail::bindings {

/// Sets the number of threads for the whole process. Zero restores the default.
void set_thread_count(Index count);

/// The threads of one call: the caller, and helpers from a pool that all calls share.
class Crew {
 public:
  /// The calling thread alone.
  Crew() = default;
  /// As many threads as were set, or as OMP_NUM_THREADS names, or as the process has cores.
  static Crew full();
  /// The same, but no more than `count`, and at least the calling thread.
  static Crew at_most(Index count);

  int size() const { return size_; }
  /// Valid while this object lives.
  Workers workers() const { return {launch, this}; }

 private:
  static void launch(const void* crew, const std::string& label, int count, Workers::Task task);

  int size_ = 1;
  Cores cores_;
};

}  // namespace layout::detail::bindings
