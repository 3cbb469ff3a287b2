# shellcheck shell=bash
# ./run cuda [bench | CTEST ARGS]: builds everything with nvcc, and runs it if there is a GPU.

# shellcheck source=scripts/device.sh
source "$ROOT/scripts/device.sh"

# Prints the first GPU's compute capability, such as 8.0, or nothing.
gpu_capability() {
  nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null |
    grep -m1 -xE '[0-9]+\.[0-9]+' || true
}

# adapt_kokkos_to_cuda FOLDER makes Debian's Kokkos compile with today's CUDA.
adapt_kokkos_to_cuda() {
  local copy=$1 major
  # nvcc has dropped the default architecture, and its half type has outgrown Kokkos's wrapper.
  change_source "$copy/bin/nvcc_wrapper" 's/^default_arch="sm_35"/default_arch="sm_75"/'
  change_source "$copy/core/src/Cuda/Kokkos_Cuda_Half.hpp" '0,/^#ifdef KOKKOS_ENABLE_CUDA$/s//#if 0/'
  major=$(nvcc --version | sed -n 's/.*release \([0-9]*\)\..*/\1/p')
  if ((major >= 13)); then
    change_source "$copy/core/src/Cuda/Kokkos_CudaSpace.cpp" \
      's/\(cudaMemPrefetchAsync(ptr, bytes,\) \(space.cuda_device()\),/\1 {cudaMemLocationTypeDevice, \2}, 0,/'
  fi
}

# need_cuda_kokkos CAPABILITY sets Kokkos_ROOT, building Kokkos unless the user has named one.
need_cuda_kokkos() {
  users_kokkos_has CUDA && return
  local arch
  case $1 in
    7.5) arch=TURING75 ;;
    8.0) arch=AMPERE80 ;;
    8.6) arch=AMPERE86 ;;
    *) die "Debian's Kokkos 3.4.01 cannot run on this GPU (compute capability $1). Install Kokkos 4" \
      "or later with CUDA, and set Kokkos_ROOT to its prefix." ;;
  esac
  copy_kokkos kokkos-cuda adapt_kokkos_to_cuda
  export Kokkos_ROOT=$DEPS/kokkos-cuda-$1
  build_dependency kokkos-cuda "$Kokkos_ROOT" -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON \
    "-DKokkos_ARCH_$arch=ON" -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON \
    "${DEVICE_UNITY[@]}"
  build_device_kokkos_kernels -DKokkosKernels_ENABLE_TPL_CUBLAS=OFF \
    -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF
}

# check_register_transposes TREE CAPABILITY reads what ptxas says of one kernel a structure size.
check_register_transposes() {
  local report=$1/register_kernels.txt sizes=32
  nvcc -std=c++17 "-arch=sm_${2/./}" -cubin -Xptxas=-v -I"$ROOT/src" -I"$1/include" \
    "$ROOT/tests/warp/register_kernels.cu" -o "$1/register_kernels.cubin" >"$report" 2>&1 ||
    die "nvcc failed: see $report"
  if [[ $(grep -c '^ *0 bytes stack frame, 0 bytes spill stores' "$report") != "$sizes" ]] ||
    grep -q 'bytes smem' "$report"; then
    die "A register transpose uses local or shared memory: see $report"
  fi
  say "ptxas: the register transposes of 1 to $sizes words use no local or shared memory"
}

# Many projects make nvcc_wrapper their C++ compiler, and the CPU kernels must get past it.
check_nvcc_wrapper() {
  local tree=$ROOT/build-cuda/nvcc_wrapper
  [[ -x $Kokkos_ROOT/bin/nvcc_wrapper ]] || return 0
  configure "$tree" -DCMAKE_CXX_COMPILER="$Kokkos_ROOT/bin/nvcc_wrapper" \
    -DCMAKE_CXX_FLAGS_RELEASE=-O0 -DLAYOUT_BUILD_{APPS,BENCHMARKS,EXAMPLES,TESTS}=OFF
  build "$tree" layout_host
}

run_cuda() {
  command -v nvcc >/dev/null || die "nvcc is not on PATH. Install the CUDA toolkit."
  need_packages "${CORE_PACKAGES[@]}" "${BENCH_PACKAGES[@]}" libgtest-dev python3-numpy
  local tree=$ROOT/build-cuda gpu host_flags="-O3 -DNDEBUG" ptxas=-Xptxas=--warn-on-spills
  gpu=$(gpu_capability)
  if [[ -z $gpu ]]; then
    # Nothing will run, so host code is not optimised. Device code still is, and must not spill.
    host_flags="-O0 -DNDEBUG"
    ptxas+=,--warning-as-error
  fi
  need_cuda_kokkos "${gpu:-8.0}"
  configure "$tree" -DCMAKE_CXX_FLAGS_RELEASE="$host_flags"
  # check_kernels reads the PTX, so that is left uncompressed.
  NVCC_APPEND_FLAGS="${NVCC_APPEND_FLAGS:-} $ptxas -no-compress" build "$tree"
  check_register_transposes "$tree" "${gpu:-8.0}"

  if [[ -n $gpu ]]; then
    run_on_gpu "$tree" "$@"
    return
  fi
  say "ptxas: no kernel spills registers"
  check_kernels cuda "$tree"
  check_nvcc_wrapper
  "$tree/bin/layout-bench-device" --planning
  say "No GPU was found. The tests, examples and benchmarks were built, and no kernel was run."
}
