# shellcheck shell=bash
# ./run sanitize, clang and neon: the tests once more, built in other ways.

run_sanitize() {
  need_packages "${CORE_PACKAGES[@]}" libgtest-dev
  need_kokkos
  local tree=$ROOT/build-sanitize
  configure "$tree" --preset sanitize
  build "$tree" host_tests api_core api_copies
  run_ctest "$tree" --tests-regex '^(host_tests_.*|api_core|api_copies)$'

  # The CPU engine alone, which also proves that it builds where no Kokkos can be found.
  tree=$ROOT/build-threads
  quietly env -u Kokkos_ROOT cmake -S "$ROOT/tests/host" -B "$tree" -G Ninja \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
    -DCMAKE_CXX_FLAGS="-Og -g1 -fsanitize=thread -DHWY_COMPILE_ONLY_STATIC" -DCMAKE_BUILD_TYPE=None
  build "$tree"
  # Old versions of ThreadSanitizer cannot map their memory under a wide address randomisation.
  local fixed_addresses=(setarch --addr-no-randomize)
  "${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()
  "${fixed_addresses[@]}" "$tree/host_tests" --gtest_filter='Threaded.*' --gtest_brief=1
}

run_clang() {
  need_packages "${CORE_PACKAGES[@]}" libgtest-dev clang-19
  export CXX=clang++-19 Kokkos_ROOT=$DEPS/kokkos-threads KOKKOS_NUM_THREADS=2
  build_dependency kokkos "$Kokkos_ROOT" -DKokkos_ENABLE_PTHREAD=ON -DKokkos_ENABLE_SERIAL=ON \
    -DCMAKE_CXX_FLAGS_RELEASE=-DNDEBUG
  local tree=$ROOT/build-clang
  configure "$tree" -DBUILD_SHARED_LIBS=ON -DCMAKE_CXX_FLAGS_RELEASE="-O1 -DNDEBUG" \
    -DLAYOUT_WARNINGS_AS_ERRORS=ON -DLAYOUT_BUILD_APPS=OFF -DLAYOUT_BUILD_BENCHMARKS=OFF \
    -DLAYOUT_BUILD_EXAMPLES=OFF -DLAYOUT_TEST_RELEASED_EXAMPLES=OFF
  build "$tree" api_tests layout_installed
  [[ -f $tree/src/liblayout.so ]] || die "BUILD_SHARED_LIBS did not give a shared library."
  run_ctest "$tree" --tests-regex '^(api_(core|wide|copies)|package_find_package)$'
}

# Highway's headers and GoogleTest's source serve every processor, so no Arm library is needed.
run_neon() {
  need_packages libhwy-dev libgtest-dev g++-aarch64-linux-gnu qemu-user
  local tree=$ROOT/build-neon gtest=/usr/src/googletest/googletest
  mkdir -p "$tree/include/layout"
  ln -sfn /usr/include/hwy "$tree/include/hwy"
  ln -sfn "$ROOT/src/transpose" "$tree/include/layout/transpose"
  local compile=(aarch64-linux-gnu-g++ -std=c++17 -DHWY_COMPILE_ONLY_STATIC "-I$tree/include"
    "-I$ROOT/tests" "-I$gtest/include" "-I$gtest")
  find "$ROOT"/src/transpose/{geometry,host} -name '*.cpp' ! -name simd.cpp \
    -printf '#include "%p"\n' >"$tree/engine.cpp"
  printf '#include "%s"\n' "$gtest"/src/gtest{-all,_main}.cc "$ROOT/tests/host/kernel_test.cpp" \
    >>"$tree/engine.cpp"
  say "Building the kernel tests for Arm"
  quietly "${compile[@]}" -O2 -c "$ROOT/src/transpose/host/simd/simd.cpp" -o "$tree/simd.o"
  quietly "${compile[@]}" -Og -static "$tree/engine.cpp" "$tree/simd.o" -o "$tree/kernel_test"
  qemu-aarch64 "$tree/kernel_test" | tee "$tree/log"
  grep -q 'OK .*/NEON' "$tree/log" || die "The tests did not run on NEON."
}
