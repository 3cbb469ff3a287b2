#pragma once
// Lets kernel bodies compile for a GPU without including Kokkos, so that the CPU's copy of them is
// built once, into the library, by the host compiler.

#if defined(__CUDACC__)
#define LAYOUT_FUNCTION __host__ __device__ __forceinline__
#elif defined(__HIP__)
// HIP's short names for these come with its runtime's header.
#define LAYOUT_FUNCTION __attribute__((host, device, always_inline)) inline
#else
#define LAYOUT_FUNCTION inline
#endif

// Arrays stay in GPU registers only when every loop over them is unrolled. Loops around those are
// best left alone.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define LAYOUT_DEVICE_PASS
#define LAYOUT_UNROLL _Pragma("unroll")
#define LAYOUT_NO_UNROLL _Pragma("unroll 1")
#else
#define LAYOUT_UNROLL
#define LAYOUT_NO_UNROLL
#endif

namespace layout::detail {

/// std::min, which device code cannot call.
template <class T>
LAYOUT_FUNCTION constexpr T lesser(T first, T second) {
  return second < first ? second : first;
}

/// std::gcd, which device code cannot call.
template <class T>
LAYOUT_FUNCTION constexpr T common_divisor(T first, T second) {
  while (second != 0) {
    const T rest = first % second;
    first = second;
    second = rest;
  }
  return first;
}

}  // namespace layout::detail
