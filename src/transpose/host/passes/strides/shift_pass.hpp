#pragma once

#include <layout/transpose/geometry/gaps.hpp>
#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// Narrows or widens the gaps of an array in its own memory: `a b . c d . e f` becomes
/// `a b c d e f`, or the reverse. It goes in the waves of `direct_wave`. A wave that would land on
/// its own source goes through a buffer, so that all workers can share it.
class ShiftPass final : public Pass {
 public:
  /// Without a buffer, one worker takes every wave that overlaps its source.
  ShiftPass(const Shift& shift, int workers, Index buffer_bytes)
      : shift_(shift), workers_(workers), buffer_bytes_(buffer_bytes) {}

  Index workspace_bytes() const override { return buffer_bytes_; }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  bool absorb(const Fusion& fusion) override;
  std::string describe() const override { return to_string(shift_); }

 private:
  void reverse_parts() override { shift_ = {shift_.to, shift_.from, !shift_.closes}; }

  Shift shift_;
  int workers_;
  Index buffer_bytes_;
  Fusion fusion_;
};

}  // namespace layout::detail::host
