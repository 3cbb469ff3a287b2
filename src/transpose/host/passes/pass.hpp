#pragma once

#include <layout/transpose/base/workers.hpp>
#include <layout/transpose/host/conversion.hpp>

#include <cstddef>
#include <memory>
#include <string>

namespace layout::detail::host {

/// A rearrangement of an array's bytes on the CPU, ready to run.
class Pass {
 public:
  Pass() = default;
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;
  virtual ~Pass() = default;

  virtual Index workspace_bytes() const = 0;

  /// `workspace` starts on a cache line. Nothing is allocated, and nothing can fail.
  virtual void run(const Workers& workers, std::byte* data, std::byte* workspace) const = 0;

  /// Takes on converting every element once, if it can do that without another trip to memory.
  /// Only a pass whose input is all elements, with no padding among them, may be asked.
  virtual bool absorb(const Fusion& /*fusion*/) { return false; }

  /// Makes this the pass that undoes it. So a method for tall matrices serves wide ones too.
  void reverse() {
    backward_ = !backward_;
    reverse_parts();
  }

  /// One line for each trip over the data.
  virtual std::string describe() const = 0;

 protected:
  bool backward() const { return backward_; }

 private:
  /// Turns round what was worked out for one direction: inner passes, copies and maps.
  virtual void reverse_parts() {}

  bool backward_ = false;
};

using PassPointer = std::unique_ptr<Pass>;

}  // namespace layout::detail::host
