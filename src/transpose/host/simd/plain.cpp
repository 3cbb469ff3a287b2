// The kernels without Highway, for any processor.
#include <layout/transpose/host/simd/instruction_sets.hpp>
#include <layout/transpose/host/simd/plain_vectors.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <type_traits>

#define LAYOUT_VECTOR_BYTES 16

namespace layout::detail::host {
namespace {

namespace hn = plain_vectors;
using hn::load_fields;
using hn::store_fields;

/// These vectors have one part.
template <Index Parts, class Tag>
void transpose_parts(Tag /*tag*/, hn::Vec<Tag>* /*rows*/) {}

#include <layout/transpose/host/simd/kernels.inl>

}  // namespace

const Kernels plain_kernels = kernels_named("plain C++");

}  // namespace layout::detail::host
