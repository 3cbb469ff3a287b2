# shellcheck shell=bash
# ./run flang: the C and Fortran bindings under LLVM 19, with fast maths and without Highway.

run_flang() {
  need_packages cmake ninja-build libgtest-dev pkgconf python3 clang-19 flang-19
  local tree=$ROOT/build-flang
  quietly cmake -S "$ROOT" -B "$tree" -G Ninja -DLAYOUT_ENABLE_KOKKOS=OFF \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON \
    -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_CXX_FLAGS_RELEASE="-O1 -ffast-math" \
    -DCMAKE_Fortran_COMPILER=flang-new-19
  build "$tree" c_fast_math_tests fortran_tests fortran_wide_tests
  run_ctest "$tree" --tests-regex '^bindings_(c_fast_math|fortran.*|installed)$'
}
