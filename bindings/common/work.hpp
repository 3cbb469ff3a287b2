#pragma once

#include <bindings/common/threads.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/host/planner/recent.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace layout::detail::bindings {

/// The moves of one call, which share its threads and its workspace. Each member may throw Refusal
/// or std::bad_alloc, but none does so once an element has moved.
class Work {
 public:
  /// The size of `whole` decides on the threads and the workspace.
  explicit Work(const StridedCopy& whole);

  /// Takes elements from one set of nested strides to another in the same memory, and touches
  /// nothing beyond the last element of either. `data` is the lowest address.
  Work& rearrange(const StridedCopy& change, void* data, host::Conversion each = {});

  /// Copies between two arrays with any strides, which must not share memory.
  Work& copy(const StridedCopy& copy, void* to, const void* from, host::Conversion each = {});

  /// Makes the moves in turn.
  void run() const;

 private:
  struct Move {
    std::shared_ptr<const host::PassPointer> in_place;
    std::shared_ptr<const host::CopyPass> copy;
    std::byte* to;
    const std::byte* from;
  };

  std::size_t budget() const { return host::default_workspace(bytes_, crew_.size()); }

  Index bytes_;
  Crew crew_;
  std::vector<Move> moves_;
  Index workspace_bytes_ = 0;
};

/// Throws Refusal unless both arrays exist and every element of `to` has memory of its own.
void require_separate(const StridedCopy& copy, const void* to, const void* from);

}  // namespace layout::detail::bindings
