// Kernels that hold nothing but the warp-level accesses, so that what ptxas reports is theirs.

#include <layout/coalesced_ptr.hpp>

using layout::detail::warp::Registers;

template <unsigned Words>
__global__ void warp_accesses(Registers<Words>* data, const int* order) {
  const Registers<Words> first = layout::warp_load_contiguous(data + threadIdx.x);
  const layout::coalesced_ptr<Registers<Words>> anywhere(data + order[threadIdx.x]);
  *anywhere = first;
  layout::warp_store_contiguous<Registers<Words>>(data + threadIdx.x, anywhere[1]);
}

template <unsigned... Less>
const void* const* every_size(std::integer_sequence<unsigned, Less...> /*sizes*/) {
  static const void* const kernels[] = {reinterpret_cast<const void*>(warp_accesses<Less + 1>)...};
  return kernels;
}

const void* const* kernels = every_size(std::make_integer_sequence<unsigned, 32>());
