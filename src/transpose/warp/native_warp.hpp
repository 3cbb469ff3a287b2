#pragma once
// The library's only warp intrinsics. Another GPU backend needs another branch here.

#include <layout/transpose/base/portable.hpp>

#include <cstdint>

namespace layout::detail::warp {

/// The warp that the calling thread is in. Outside CUDA device code a thread is alone.
struct NativeWarp {
#ifdef __CUDA_ARCH__
  static constexpr unsigned all_lanes = 0xFFFFFFFFU;

  LAYOUT_FUNCTION unsigned lane() const {
    unsigned id;
    asm("mov.u32 %0, %%laneid;" : "=r"(id));
    __builtin_assume(id < 32);
    return id;
  }

  /// Lanes that run this instruction together all get the same answer, so they take the same path.
  LAYOUT_FUNCTION bool is_whole() const {
    return __activemask() == all_lanes;
  }

  LAYOUT_FUNCTION void sync() const {
    __syncwarp(all_lanes);
  }

  LAYOUT_FUNCTION std::uint32_t shuffle(std::uint32_t value, unsigned source) const {
    return __shfl_sync(all_lanes, value, static_cast<int>(source));
  }

  template <class T>
  LAYOUT_FUNCTION T* shuffle(T* address, unsigned source) const {
    return reinterpret_cast<T*>(__shfl_sync(
        all_lanes, reinterpret_cast<unsigned long long>(address), static_cast<int>(source)));
  }
#else
  LAYOUT_FUNCTION unsigned lane() const {
    return 0;
  }
  LAYOUT_FUNCTION bool is_whole() const {
    return false;
  }
  LAYOUT_FUNCTION void sync() const {}

  template <class T>
  LAYOUT_FUNCTION T shuffle(T value, unsigned /*source*/) const {
    return value;
  }
#endif
};

}  // namespace layout::detail::warp
