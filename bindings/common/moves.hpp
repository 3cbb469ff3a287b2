#pragma once
// The engine's two kinds of work, with their threads and workspace. A constructor checks, plans and
// allocates, and may throw Refusal or std::bad_alloc. Running cannot fail.

#include <bindings/common/threads.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>
#include <layout/transpose/host/planner/planner.hpp>

#include <cstddef>
#include <memory>
#include <optional>

namespace layout::detail::bindings {

/// The threads and workspace of one move.
class Means {
 public:
  explicit Means(const StridedCopy& copy);

  bool is_empty() const { return bytes_ == 0; }
  int threads() const { return crew_.size(); }
  std::size_t budget() const { return host::default_workspace(bytes_, threads()); }
  Workers workers() const { return crew_.workers(); }

  void allocate(Index workspace_bytes);
  std::byte* workspace() const { return workspace_; }

 private:
  Index bytes_;
  Crew crew_;
  std::unique_ptr<std::byte[]> memory_;
  std::byte* workspace_ = nullptr;
};

/// Takes elements from one set of positive, nested strides to another in the same memory, and
/// touches nothing beyond the last element of either.
class InPlaceMove {
 public:
  InPlaceMove(const StridedCopy& change, void* data, host::Conversion each = {});
  void run() const;

 private:
  std::byte* data_;
  Means means_;
  host::PassPointer pass_;
};

/// Copies between two arrays with any strides, which must not share memory.
class CopyingMove {
 public:
  CopyingMove(const StridedCopy& copy, void* to, const void* from, host::Conversion each = {});
  void run() const;

 private:
  std::byte* to_;
  const std::byte* from_;
  Means means_;
  std::optional<host::CopyPass> pass_;
};

}  // namespace layout::detail::bindings
