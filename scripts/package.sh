# shellcheck shell=bash
# ./run package: leaves an archive of the installation and the Python wheel in dist/, once each has
# been shown to work outside the checkout.

# The oldest C library that the wheel runs with: that of RHEL 8.
WHEEL_GLIBC=2.28
WHEEL_TOOLS=("$ZIG" auditwheel==6.8.2 patchelf==0.19.3.0)

built_version() {
  sed -n 's/^#define LAYOUT_VERSION_STRING "\(.*\)"/\1/p' "$BUILD/include/layout/version.h"
}

# make_archive FOLDER
make_archive() {
  build "$BUILD" layout_installed
  mkdir "$1/kokkos"
  copy_our_kokkos "$1/kokkos"
  say "Packing the archive"
  quietly cpack --config "$BUILD/CPackConfig.cmake" -B "$1" \
    -D CPACK_INSTALLED_DIRECTORIES="$1/kokkos;."
}

# check_archive FOLDER
check_archive() {
  say "Using the archive from C, Fortran and C++"
  local prefix=$1/unpacked fortran=""
  mkdir "$prefix"
  tar -xf "$1"/layout-*.tar.gz -C "$prefix" --strip-components=1
  has_package gfortran && fortran=${FC:-gfortran}
  quietly "$PYTHON" -B "$ROOT/tests/bindings/installed.py" --prefix "$prefix" --fortran "$fortran" \
    --version "$(built_version)"

  # Our Kokkos must come from the archive.
  kokkos_is_ours && local Kokkos_ROOT=$prefix
  cp -R "$ROOT/tests/package/consumer" "$1"
  quietly env Kokkos_ROOT="$Kokkos_ROOT" cmake -S "$1/consumer" -B "$1/consumer/build" -G Ninja \
    -DHOW=find_package -DCMAKE_PREFIX_PATH="$prefix"
  quietly cmake --build "$1/consumer/build"
  quietly "$1/consumer/build/consumer"
}

package_folder() {
  "$PYTHON" -c "import $1; print($1.__path__[0])"
}

# make_toolchain FOLDER: Zig's clang, which links against an old C library and brings its own C++
# library, and a Highway whose headers do not come with those of this system's C library.
make_toolchain() {
  local highway
  highway=$(pkg-config --variable=includedir libhwy) || die "The wheel needs Highway."
  mkdir -p "$1/include"
  ln -s "$highway/hwy" "$1/include/hwy"
  # Debian keeps a part of Python's headers among those of that C library.
  local headers
  for headers in /usr/include/*-linux-gnu/python3*; do
    [[ -d $headers ]] || continue
    mkdir -p "$1/$(dirname "${headers#/usr/}")"
    ln -s "$headers" "$1/${headers#/usr/}"
  done
  cat >"$1/hwy-config.cmake" <<'END'
add_library(hwy::hwy INTERFACE IMPORTED)
target_include_directories(hwy::hwy INTERFACE ${CMAKE_CURRENT_LIST_DIR}/include)
END
  printf '#!/usr/bin/env bash\nZIG_GLOBAL_CACHE_DIR=%q exec %q c++ -target %q -isystem %q "$@"\n' \
    "$DEPS/zig" "$(package_folder ziglang)/zig" "$(uname -m)-linux-gnu.$WHEEL_GLIBC" \
    "$1/include" >"$1/c++"
  chmod +x "$1/c++"
}

# collect_licenses FOLDER: of all that is compiled or linked into the wheel.
collect_licenses() {
  local zig part
  zig=$(package_folder ziglang)
  mkdir "$1"
  for part in libcxx libcxxabi libunwind; do
    cp "$zig/lib/$part/LICENSE.TXT" "$1/LICENSE.$part"
  done
  cp "$zig/LICENSE" "$1/LICENSE.zig"
  cp "$zig/lib/libc/glibc/LICENSES" "$1/LICENSE.glibc"
  cp "$(package_folder numpy)"-*.dist-info/licenses/LICENSE.txt "$1/LICENSE.numpy"
  cp "${HIGHWAY_LICENSE:-/usr/share/doc/libhwy-dev/copyright}" "$1/LICENSE.highway" ||
    die "Set HIGHWAY_LICENSE to the file with Highway's licence."
}

# make_wheel FOLDER builds as `pip install` does. auditwheel gives the tag only if it is true.
make_wheel() {
  say "Building the wheel"
  make_toolchain "$1/toolchain"
  collect_licenses "$1/licenses"
  CXX=$1/toolchain/c++ CMAKE_BUILD_PARALLEL_LEVEL=$JOBS quietly "$PYTHON" -m pip wheel --no-deps \
    --config-settings=cmake.define.hwy_DIR="$1/toolchain" \
    --config-settings=cmake.define.LAYOUT_WHEEL_LICENSES="$1/licenses" \
    --wheel-dir "$1/untagged" "$ROOT"
  PATH=${PYTHON%/*}:$PATH quietly "$PYTHON" -m auditwheel repair --only-plat \
    --plat "manylinux_${WHEEL_GLIBC/./_}_$(uname -m)" --wheel-dir "$1" "$1"/untagged/*.whl
}

# check_wheel FOLDER
check_wheel() {
  say "Using the wheel in a new environment"
  quietly "$PYTHON" -m venv "$1/environment"
  local user=$1/environment/bin/python package
  quietly "$user" -m pip install --no-compile "$1"/*-manylinux_"${WHEEL_GLIBC/./_}"_*.whl pytest
  # Another compiler and C++ library made this engine, so it is tested again.
  quietly env -u PYTHONPATH "$user" -B "$ROOT/tests/bindings/manual.py"
  quietly env -u PYTHONPATH "$user" -B -m pytest -q -p no:cacheprovider \
    "$ROOT"/tests/bindings/test_{arrays,threads}.py
  package=$(echo "$1"/environment/lib/python*/site-packages/inplace_layout)
  [[ -f $package/py.typed ]] || die "The wheel has no type hints."
  [[ ! -e $package.libs ]] || die "The wheel needs a library that not every system has."
  [[ -f $package-$(built_version).dist-info/licenses/LICENSE.highway ]] ||
    die "The wheel lacks its licences, or has another version than $(built_version)."
  [[ $(env -u PYTHONPATH "$user" -c 'import inplace_layout as il; print(il.__version__)') == \
    "$(built_version)" ]] || die "The wheel's __version__ is not $(built_version)."
}

run_package() {
  (($# == 0)) || die "./run package takes no arguments."
  need_packages "${CORE_PACKAGES[@]}" "${APP_PACKAGES[@]}" "${BINDING_PACKAGES[@]}"
  need_python "${PYTHON_BUILD_PACKAGES[@]}" "${WHEEL_TOOLS[@]}"
  need_kokkos
  configure "$BUILD" -DLAYOUT_BUILD_C=ON
  WORK=$(mktemp -d)
  trap 'rm -rf "$WORK"' EXIT
  make_archive "$WORK"
  check_archive "$WORK"
  make_wheel "$WORK"
  check_wheel "$WORK"
  mkdir -p "$ROOT/dist"
  local file
  for file in "$WORK"/*.{tar.gz,whl}; do
    mv "$file" "$ROOT/dist"
    say "Wrote dist/${file##*/}"
  done
}
