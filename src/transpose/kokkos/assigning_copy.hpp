#pragma once

#include <layout/transpose/geometry/gaps.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstddef>
#include <string>

namespace layout::detail {

/// A copy on a device for elements that cannot go through scratch as bytes. Each thread assigns one
/// where it lies, in the order of the destination. It has at most `max_strided_axes`.
template <class ExecutionSpace, class To, class From, class Assign>
class AssigningCopy {
 public:
  AssigningCopy(const ExecutionSpace& /*space*/, const StridedCopy& copy, const Assign& assign)
      : kernel_{{}, {}, nullptr, nullptr, 0, assign} {
    for (const Axis& axis : merged(reversed(copy.axes))) {
      const int k = kernel_.written.rank++;
      kernel_.read.rank = k + 1;
      kernel_.written.extents[k] = kernel_.read.extents[k] = axis.extent;
      kernel_.written.strides[k] = axis.from;
      kernel_.read.strides[k] = axis.to;
    }
  }

  std::string describe() const {
    return "assign " + std::to_string(kernel_.read.count()) + " elements singly\n";
  }

  void run(const ExecutionSpace& space, std::byte* to, const std::byte* from) const {
    // Before Kokkos 4.6, a CUDA RangePolicy computes its grid stride in 32 bits.
    constexpr Index most = Index{1} << 30;
    static const std::string label = "layout::assign";
    Kernel kernel = kernel_;
    kernel.to = to;
    kernel.from = from;
    for (const Index count = kernel.read.count(); kernel.first < count; kernel.first += most) {
      const Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>> items(
          space, 0, std::min(most, count - kernel.first));
      Kokkos::parallel_for(label, items, kernel);
    }
  }

  struct Kernel {
    Runs written, read;
    std::byte* to;
    const std::byte* from;
    Index first;
    Assign assign;

    KOKKOS_INLINE_FUNCTION void operator()(Index item) const {
      assign(*reinterpret_cast<To*>(to + offset_of_run(written, first + item)),
             *reinterpret_cast<const From*>(from + offset_of_run(read, first + item)));
    }
  };

 private:
  Kernel kernel_;
};

}  // namespace layout::detail
