#pragma once

#include <layout/transpose/host/passes/copies/copy_pass.hpp>
#include <layout/transpose/host/passes/pass.hpp>

namespace layout::detail::host {

/// For an array that lies in the workers' caches: copies all of it to the workspace, and permutes
/// it on the way back.
///
/// The dear step at that size is to take a cache line from another core. Here each worker writes
/// only its own share of the array, and reads from the others once. With two workers and a 2 x 4
/// matrix, the first saves row a and then writes `a0 b0 a1 b1`. The second saves row b, and writes
/// `a2 b2 a3 b3`.
class StagedPass final : public Pass {
 public:
  /// `axes` has the array's byte strides before and after.
  StagedPass(Axes axes, Index element_bytes, int workers);

  Index workspace_bytes() const override { return whole_lines(bytes()) + back_.workspace_bytes(); }
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  std::string describe() const override;

 private:
  void reverse_parts() override;
  Index bytes() const { return volume(copy_.axes) * copy_.from_bytes; }
  CopyPass way_back() const;

  StridedCopy copy_;
  int workers_;
  CopyPass back_;
};

}  // namespace layout::detail::host
