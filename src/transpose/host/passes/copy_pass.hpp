#pragma once

#include <layout/transpose/base/workers.hpp>
#include <layout/transpose/geometry/boxes.hpp>
#include <layout/transpose/host/passes/box_copy.hpp>

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace layout::detail::host {

/// A strided copy between two arrays in one trip over each. Workers take consecutive boxes, and
/// prefetch the next while they copy one.
class CopyPass {
 public:
  /// Scratch up to this size is on the stack, and takes no workspace.
  static constexpr Index stack_bytes = 2048;

  /// Copies nothing.
  CopyPass() = default;
  CopyPass(const StridedCopy& copy, const Boxes::Wish& wish, const Delivery& delivery, int workers);

  Index workspace_bytes() const { return tables_[forms_.size()] + workers_ * scratch_bytes_; }

  /// `workspace` starts on a cache line. Nothing is allocated, and nothing can fail.
  void run(const Workers& workers, std::byte* to, const std::byte* from,
           std::byte* workspace) const;

  std::string describe() const;

 private:
  void run_share(int worker, std::byte* to, const std::byte* from, std::byte* workspace) const;

  Delivery delivery_;
  Offsets origin_{0, 0};  ///< Of the element that the boxes count from.
  std::optional<Boxes> boxes_;
  std::vector<BoxCopy> forms_;
  std::array<Index, Boxes::most_forms + 1> tables_{};  ///< Where those of each form start.
  Index box_bytes_ = 0;
  Index scratch_bytes_ = 0;
  int workers_ = 0;
};

}  // namespace layout::detail::host
