# shellcheck shell=bash disable=SC2154,SC2034  # need_kokkos sets Kokkos_ROOT; configure reads ASKED_FOR.
# The commands of ./run that need only a few lines.

# The optional parts of the library itself, as CMake's messages name them. See `configure`.
LIBRARY_PARTS='SIMD kernels|LAYOUT_ENABLE_LOGGING'

# Programs are timed with their threads pinned, unless the user has decided otherwise.
pin_threads() {
  export OMP_PROC_BIND=${OMP_PROC_BIND:-spread} OMP_PLACES=${OMP_PLACES:-threads}
}

run_demo() {
  local ASKED_FOR="$LIBRARY_PARTS|LAYOUT_BUILD_APPS"
  prepare "${APP_PACKAGES[@]}"
  local programs=(layout-demo) program
  [[ $LEFT_OUT == *LAYOUT_BUILD_APPS* ]] || programs+=(six-step-fft)
  build "$BUILD" "${programs[@]}"
  pin_threads
  for program in "${programs[@]}"; do
    echo
    "$BUILD/bin/$program"
  done
}

# build_bench TARGETS builds benchmarks that need FFTW, and pins their threads.
build_bench() {
  [[ $LEFT_OUT != *"layout-bench is off"* ]] || die "This benchmark needs FFTW 3."
  build "$BUILD" "$@"
  pin_threads
}

bench_report() {
  local targets=(layout-bench layout-bench-small layout-bench-copies) flags=()
  need_python "${PYTHON_REPORT_PACKAGES[@]}"
  ASKED_FOR=LAYOUT_BUILD_PYTHON \
    configure "$BUILD" -DLAYOUT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$PYTHON"
  if [[ $LEFT_OUT == *LAYOUT_BUILD_PYTHON* ]]; then flags+=(--no-python); else targets+=(layout_python); fi
  [[ " $* " =~ \ (-h|--help|--reuse)\  ]] || build_bench "${targets[@]}"
  "$PYTHON" -B "$ROOT/benchmarks/figures/make_report.py" --build "$BUILD" "${flags[@]}" "$@"
}

run_bench() {
  local packages=("${BENCH_PACKAGES[@]}") ASKED_FOR=$LIBRARY_PARTS
  # Debian has libxsmm for x86-64 alone.
  [[ ${1:-} =~ ^(small|report)$ && $(uname -m) == x86_64 ]] && packages+=(libxsmm-dev)
  prepare "${packages[@]}"
  case ${1:-} in
    matcopy)
      build "$BUILD" layout-bench-matcopy
      "$BUILD/bin/layout-bench-matcopy" "${@:2}"
      ;;
    copies)
      build "$BUILD" layout-bench-copies
      pin_threads
      "$BUILD/bin/layout-bench-copies" "${@:2}"
      ;;
    small)
      build_bench layout-bench-small
      "$BUILD/bin/layout-bench-small" "${@:2}"
      ;;
    report) bench_report "${@:2}" ;;
    python)
      need_python "${PYTHON_BUILD_PACKAGES[@]}" fastremap
      ASKED_FOR=LAYOUT_BUILD_PYTHON
      configure "$BUILD" -DLAYOUT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$PYTHON"
      build "$BUILD" layout_python
      PYTHONPATH=$BUILD/python "$PYTHON" "$ROOT/benchmarks/bindings/numpy_orders.py" "${@:2}"
      ;;
    *)
      build_bench layout-bench
      "$BUILD/bin/layout-bench" "$@"
      ;;
  esac
}

# test_area FOLDER [ctest arguments] builds and runs the tests in one folder, and nothing else.
test_area() {
  local area=$1 folder=tests/$1
  shift
  [[ $area == examples ]] && folder=examples
  [[ -d $BUILD/$folder ]] ||
    die "There are no tests of '$area'. The areas are: $(cd "$ROOT/tests" && echo */CMakeLists.txt |
      sed 's,/CMakeLists.txt,,g') examples. For mpi, call ./run mpi."
  case $area in
    apps | bindings) build_folder "$area" ;;
    compile | package) build "$BUILD" layout_libraries ;;
  esac
  build_folder "$folder"
  run_ctest "$BUILD/$folder" --label-exclude large "$@"
}

build_folder() {
  if [[ -f $BUILD/build.ninja ]]; then build "$BUILD" "$1/all"; else build "$BUILD/$1"; fi
}

run_test() {
  want_packages "${CORE_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
  need_kokkos
  need_kokkos_kernels
  local second_kokkos=$Kokkos_ROOT targets=(all) interpreter=$PYTHON
  if kokkos_is_ours; then
    need_python "${PYTHON_TEST_PACKAGES[@]}"
    # All that these need has been installed, so their absence is an error.
    targets+=(layout_c layout_fortran layout_python)
    second_kokkos=$DEPS/kokkos-serial
    build_dependency kokkos "$second_kokkos" -DKokkos_ENABLE_SERIAL=ON
  elif ! (need_python "${PYTHON_TEST_PACKAGES[@]}") 2>/dev/null; then
    interpreter=$DEPS/missing # Which CMake then reports as missing.
  fi
  configure "$BUILD" -DLAYOUT_SUBPROJECT_KOKKOS="$second_kokkos" \
    -DLAYOUT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$interpreter"
  [[ $LEFT_OUT != *LAYOUT_BUILD_TESTS* ]] || die "The tests need GoogleTest."
  if [[ ${1:--} != -* ]]; then
    test_area "$@"
    return
  fi
  build "$BUILD" "${targets[@]}"
  (($# > 0)) || set -- --label-exclude large
  run_ctest "$BUILD" "$@"
}

run_install() {
  [[ $# == 1 && -n $1 ]] || die "Name one folder to install into: ./run install PREFIX"
  mkdir -p -- "$1" || true
  [[ -d $1 && -w $1 ]] || die "Cannot write to '$1'. Name a folder of your own."
  local prefix ASKED_FOR="$LIBRARY_PARTS|LAYOUT_BUILD_(APPS|FORTRAN)"
  prefix=$(cd -- "$1" && pwd)
  prepare "${APP_PACKAGES[@]}"
  build "$BUILD" layout_installed
  quietly cmake --install "$BUILD" --prefix "$prefix"
  copy_our_kokkos "$prefix"
  say "Installed. Configure your project with -DCMAKE_PREFIX_PATH=$prefix"
}
