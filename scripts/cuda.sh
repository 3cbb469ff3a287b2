# shellcheck shell=bash
# ./run cuda [bench | CTEST ARGS]: builds everything with nvcc, and runs it if there is a GPU.

# Prints the first GPU's compute capability, such as 8.0, or nothing.
gpu_capability() {
  nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null |
    grep -m1 -xE '[0-9]+\.[0-9]+' || true
}

# change_source FILE SED-COMMAND, which must change something.
change_source() {
  local before
  before=$(cksum <"$1")
  sed -i "$2" "$1"
  [[ $(cksum <"$1") != "$before" ]] ||
    die "$1 is not that of Kokkos 3.4.01. Set Kokkos_ROOT to a Kokkos with CUDA."
}

# Makes $DEPS/src/kokkos-cuda, a copy of Debian's Kokkos that compiles with today's CUDA.
adapt_kokkos_to_cuda() {
  [[ -d $DEPS/src/kokkos-cuda ]] && return
  fetch_kokkos_source
  local copy=$DEPS/src/kokkos-cuda.partial major
  rm -rf "$copy"
  cp -R "$DEPS/src/kokkos" "$copy"
  # nvcc has dropped the default architecture, and its half type has outgrown Kokkos's wrapper.
  change_source "$copy/bin/nvcc_wrapper" 's/^default_arch="sm_35"/default_arch="sm_75"/'
  change_source "$copy/core/src/Cuda/Kokkos_Cuda_Half.hpp" '0,/^#ifdef KOKKOS_ENABLE_CUDA$/s//#if 0/'
  major=$(nvcc --version | sed -n 's/.*release \([0-9]*\)\..*/\1/p')
  if ((major >= 13)); then
    change_source "$copy/core/src/Cuda/Kokkos_CudaSpace.cpp" \
      's/\(cudaMemPrefetchAsync(ptr, bytes,\) \(space.cuda_device()\),/\1 {cudaMemLocationTypeDevice, \2}, 0,/'
  fi
  # With two names spelled in full, Kokkos builds as one file, in a fraction of the time.
  change_source "$copy/core/src/impl/Kokkos_Error.cpp" 's/ Impl::human_memory_size/ Kokkos::&/'
  change_source "$copy/core/src/impl/Kokkos_HostSpace.cpp" 's/\([( ]\)\(Experimental::RawMemory\)/\1Kokkos::\2/'
  mv "$copy" "$DEPS/src/kokkos-cuda"
}

# need_cuda_kokkos CAPABILITY sets Kokkos_ROOT, building Kokkos unless the user has named one.
need_cuda_kokkos() {
  if [[ -n ${Kokkos_ROOT:-} ]]; then
    need_kokkos
    grep -rqs --include=KokkosCore_config.h '^#define KOKKOS_ENABLE_CUDA$' "$Kokkos_ROOT" ||
      die "The Kokkos in '$Kokkos_ROOT' has no CUDA backend. Name one that has, or unset Kokkos_ROOT."
    return
  fi
  local arch
  case $1 in
    7.5) arch=TURING75 ;;
    8.0) arch=AMPERE80 ;;
    8.6) arch=AMPERE86 ;;
    *) die "Debian's Kokkos 3.4.01 cannot run on this GPU (compute capability $1). Install Kokkos 4" \
      "or later with CUDA, and set Kokkos_ROOT to its prefix." ;;
  esac
  adapt_kokkos_to_cuda
  export Kokkos_ROOT=$DEPS/kokkos-cuda-$1
  build_dependency kokkos-cuda "$Kokkos_ROOT" -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON \
    "-DKokkos_ARCH_$arch=ON" -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
  export KokkosKernels_ROOT=$Kokkos_ROOT-kernels
  build_dependency kokkos-kernels "$KokkosKernels_ROOT" -DKokkos_ROOT="$Kokkos_ROOT" \
    -DKokkosKernels_ADD_DEFAULT_ETI=OFF -DKokkosKernels_ENABLE_TPL_CUBLAS=OFF \
    -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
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
  NVCC_APPEND_FLAGS="${NVCC_APPEND_FLAGS:-} $ptxas" build "$tree"
  check_register_transposes "$tree" "${gpu:-8.0}"

  if [[ -z $gpu ]]; then
    say "ptxas: no kernel spills registers"
    say "No GPU was found. The tests, examples and benchmarks were built and NOT run."
  elif [[ ${1:-} == bench ]]; then
    run_ctest "$tree" --label-exclude large
    "$tree/bin/layout-bench-device"
  else
    (($# > 0)) || set -- --label-exclude large
    run_ctest "$tree" "$@"
  fi
}
