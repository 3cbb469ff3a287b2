#pragma once

#include <benchmarks/method.hpp>

#include <map>

namespace layout::bench {

/// The name and version of each of FFTW, HPTT, MKL and libxsmm that is found.
std::map<std::string, std::string> peer_versions();

/// FFTW, and OpenBLAS, MKL and HPTT where their shared libraries are found.
std::vector<Method> installed_peers();

/// MKL's and libxsmm's transposes, in place and as copies, of those two that are found.
std::vector<Method> small_matrix_peers();

/// An out-of-place method from a shared library that exports
///
///     extern "C" bool layout_bench_peer(int rank, const size_t* extents, const int* axes,
///                                       size_t element_bytes, const void* input, void* output,
///                                       int threads);
///
/// for row-major arrays. It returns whether it handles the case, and with a null `input` does
/// nothing else. Throws std::invalid_argument when the library or the function is missing.
Method plugin_peer(const std::string& path);

}  // namespace layout::bench
