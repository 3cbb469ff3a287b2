#pragma once
// Plain loops, for arrays so small that the engine's plan and scratch would cost more than they
// save.

#include <bindings/python/transfer.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

namespace layout::detail::bindings {

class Loops {
 public:
  /// Allocates nothing.
  explicit Loops(const Transfer& transfer);

  /// Whether they are faster than the engine.
  bool pay() const { return nest_ != nullptr; }

  /// Only if they pay. `to` stands in for the transfer's own, and shares no byte with the source.
  void copy_to(std::byte* to) const { nest_(axes_, rank_, element_bytes_, to, from_); }

 private:
  bool choose_blocks();

  using Nest = void (*)(const Axis* axes, int rank, Index element_bytes, std::byte* to,
                        const std::byte* from);

  Axis axes_[most_axes];  ///< The last is the innermost loop.
  int rank_ = 0;
  Index element_bytes_;
  const std::byte* from_;
  Nest nest_ = nullptr;
};

}  // namespace layout::detail::bindings
