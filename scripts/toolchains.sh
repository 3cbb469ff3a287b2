# shellcheck shell=bash
# ./run sanitize, clang, neon and macos: the tests once more, built in other ways.

# shellcheck source=scripts/device.sh
source "$ROOT/scripts/device.sh"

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
    -DCMAKE_CXX_FLAGS="-Og -g1 -fsanitize=thread" -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON
  build "$tree"
  # Old versions of ThreadSanitizer cannot map their memory under a wide address randomisation.
  local fixed_addresses=(setarch --addr-no-randomize)
  "${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()
  "${fixed_addresses[@]}" "$tree/host_tests" --gtest_filter='Threaded.*' --gtest_brief=1
}

# As a subproject of a code that wants all the speed it can get. The tests of the interface add -O0,
# which would cancel the fast maths of -Ofast alone.
run_clang() {
  need_packages "${CORE_PACKAGES[@]}" libgtest-dev clang-19
  export CXX=clang++-19 Kokkos_ROOT=$DEPS/kokkos-threads KOKKOS_NUM_THREADS=2
  build_dependency kokkos "$Kokkos_ROOT" -DKokkos_ENABLE_PTHREAD=ON -DKokkos_ENABLE_SERIAL=ON \
    -DCMAKE_CXX_FLAGS_RELEASE=-DNDEBUG
  local tree=$ROOT/build-clang
  SOURCE=$ROOT/tests/package/parent configure "$tree" -DBUILD_SHARED_LIBS=ON \
    -DCMAKE_CXX_FLAGS="-Ofast -ffast-math -march=native -Wno-deprecated-ofast -DHWY_COMPILE_ONLY_STATIC" \
    -DLAYOUT_WARNINGS_AS_ERRORS=ON
  build "$tree" api_tests layout_installed
  [[ -f $tree/layout/src/liblayout.so ]] || die "BUILD_SHARED_LIBS did not give a shared library."
  run_ctest "$tree" --tests-regex '^(api_(core|wide|copies)|package_find_package)$'
}

# Highway's headers and GoogleTest's source serve every processor, so no Arm library is needed.
run_neon() {
  need_packages libhwy-dev libgtest-dev g++-aarch64-linux-gnu qemu-user
  local tree=$ROOT/build-neon gtest=/usr/src/googletest/googletest
  mkdir -p "$tree/include/layout"
  ln -sfn /usr/include/hwy "$tree/include/hwy"
  ln -sfn "$ROOT/src/transpose" "$tree/include/layout/transpose"
  local compile=(aarch64-linux-gnu-g++ -std=c++17 -DLAYOUT_HAS_HIGHWAY "-I$tree/include"
    "-I$ROOT/tests" "-I$gtest/include" "-I$gtest")
  find "$ROOT"/src/transpose/{base,geometry,host} -name '*.cpp' ! -name highway.cpp \
    -printf '#include "%p"\n' >"$tree/engine.cpp"
  printf '#include "%s"\n' "$gtest"/src/gtest{-all,_main}.cc "$ROOT/tests/host/kernel_test.cpp" \
    >>"$tree/engine.cpp"
  say "Building the kernel tests for Arm"
  quietly "${compile[@]}" -O2 -c "$ROOT/src/transpose/host/simd/highway.cpp" -o "$tree/simd.o"
  quietly "${compile[@]}" -Og -static "$tree/engine.cpp" "$tree/simd.o" -o "$tree/kernel_test"
  qemu-aarch64 "$tree/kernel_test" | tee "$tree/log"
  grep -q 'OK .*/NEON' "$tree/log" || die "The tests did not run on NEON."
}

# Zig's clang compiles and links for Apple's processors, with nothing of Apple's installed.
run_macos() {
  need_packages cmake ninja-build llvm-14
  need_python "$ZIG"
  local tools=$DEPS/macos tool shared zig
  zig=$("$PYTHON" -c 'import ziglang; print(ziglang.__path__[0])')/zig
  mkdir -p "$tools"
  for tool in "c++ -target aarch64-macos -fno-sanitize=undefined" ar ranlib; do
    printf '#!/usr/bin/env bash\nZIG_GLOBAL_CACHE_DIR=%q exec %q %s "$@"\n' "$DEPS/zig" "$zig" \
      "$tool" >"$tools/${tool%% *}"
    chmod +x "$tools/${tool%% *}"
  done
  local cross=(-DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_SYSTEM_PROCESSOR=arm64
    "-DCMAKE_CXX_COMPILER=$tools/c++" "-DCMAKE_AR=$tools/ar" "-DCMAKE_RANLIB=$tools/ranlib"
    -DCMAKE_INSTALL_NAME_TOOL=llvm-install-name-tool-14 -DCMAKE_CXX_FLAGS_RELEASE="-O0 -DNDEBUG")
  export Kokkos_ROOT=$DEPS/kokkos-macos
  copy_kokkos kokkos-unity
  build_dependency kokkos-unity "$Kokkos_ROOT" -DKokkos_ENABLE_SERIAL=ON -DKokkos_ENABLE_LIBDL=OFF \
    "${cross[@]}" "${DEVICE_UNITY[@]}"
  for shared in OFF ON; do
    SOURCE=$ROOT/tests/package/consumer configure "$ROOT/build-macos" "${cross[@]}" \
      -DHOW=add_subdirectory -DLAYOUT_SOURCE="$ROOT" -DBUILD_SHARED_LIBS=$shared \
      -DCMAKE_BUILD_TYPE=Release -DLAYOUT_BUILD_C=ON -DLAYOUT_BUILD_FORTRAN=OFF \
      -DLAYOUT_ENABLE_LOGGING=OFF -DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON
    build "$ROOT/build-macos" consumer layout_c
  done
  [[ -f $ROOT/build-macos/layout/src/liblayout.dylib ]] || die "There is no shared library."
  say "The library, static and shared, a program and the C library were linked for macOS and NOT run."
}
