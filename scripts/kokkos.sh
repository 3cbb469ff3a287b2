# shellcheck shell=bash
# Builds Kokkos and Kokkos Kernels from Debian's trilinos source package. Sourced by ./run.
# Debian's binary package is Serial only, which is why the source is built.

# Unpacks the two projects into $DEPS/src. apt gets a private source list and state folder, derived
# from the system's own Debian entries, so that no system file changes.
fetch_kokkos_source() {
  alone source download_kokkos_source
}

download_kokkos_source() {
  [[ -d $DEPS/src ]] && return
  command -v apt-get >/dev/null ||
    die "Kokkos 3.4.01 or later is needed. Install it and set Kokkos_ROOT to its prefix."
  need_packages xz-utils
  say "Downloading Debian's Kokkos source"
  local state=$DEPS/apt
  rm -rf "$state"
  mkdir -p "$state"/{lists/partial,cache/archives/partial,parts,unpacked}
  local keyring=/usr/share/keyrings/debian-archive-keyring.gpg signed=""
  grep -qx 'ID=debian' /etc/os-release && [[ -f $keyring ]] && signed="[signed-by=$keyring]"
  # shellcheck disable=SC2016  # apt expands these fields
  apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' \
    'Created-By: Packages' |
    awk -v release="$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" -v signed="$signed" \
      '$2 == release && $1 ~ /debian|ubuntu/ && ($3 == "main" || $3 == "universe") {
         print "deb-src", signed, $0
       }' | sort -u >"$state/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$state/sources.list"
    -o "Dir::Etc::SourceParts=$state/parts" -o "Dir::State::Lists=$state/lists"
    -o "Dir::Cache=$state/cache" -o "APT::Sandbox::User=$(id -un)")
  (cd "$state" && "${apt[@]}" update && "${apt[@]}" source --download-only trilinos) ||
    die "apt could not download the source package 'trilinos'. Install Kokkos 3.4.01 or later" \
      "and set Kokkos_ROOT to its prefix."
  tar -xf "$state"/trilinos_*.orig.tar.* -C "$state/unpacked" --strip-components=2 --wildcards \
    '*/packages/kokkos/*' '*/packages/kokkos-kernels/*'
  mv "$state/unpacked" "$DEPS/src"
  rm -rf "$state"
}

# build_dependency SOURCE PREFIX [CMake arguments], where SOURCE is a folder in $DEPS/src.
build_dependency() {
  alone "${2##*/}" build_unless_there "$@"
}

build_unless_there() {
  local source=$1 prefix=$2
  shift 2
  [[ -f $prefix/.built-$source ]] && return
  fetch_kokkos_source
  say "Building $source into ${prefix#"$ROOT"/}"
  local tree=$prefix-build-$source
  rm -rf "$tree"
  quietly cmake -S "$DEPS/src/$source" -B "$tree" -G Ninja -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_CXX_STANDARD=17 \
    -DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON "$@"
  quietly cmake --build "$tree" --parallel "$JOBS" --target install
  rm -rf "$tree"
  touch "$prefix/.built-$source"
}

# Sets Kokkos_ROOT to an absolute path, building Kokkos unless the user has named one.
need_kokkos() {
  if [[ -n ${Kokkos_ROOT:-} && $Kokkos_ROOT != "$DEPS/kokkos" ]]; then
    [[ -n $(find -L "$Kokkos_ROOT" -maxdepth 5 -name KokkosConfig.cmake -print -quit 2>/dev/null) ]] ||
      die "Kokkos_ROOT is '$Kokkos_ROOT', which holds no KokkosConfig.cmake. Set it to the prefix" \
        "that Kokkos was installed in, or unset it to have Kokkos built."
    Kokkos_ROOT=$(cd "$Kokkos_ROOT" && pwd)
  else
    # Kokkos has headers with generic names, which `./run install` must keep out of include/.
    build_dependency kokkos "$DEPS/kokkos" -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON \
      -DCMAKE_INSTALL_INCLUDEDIR=include/kokkos
    Kokkos_ROOT=$DEPS/kokkos
  fi
  export Kokkos_ROOT
}

kokkos_is_ours() {
  [[ ${Kokkos_ROOT:-} == "$DEPS/kokkos" ]]
}

# Sets KokkosKernels_ROOT. Debian's Kokkos Kernels fits only Debian's Kokkos, so with any other the
# user's own is looked for beside it.
need_kokkos_kernels() {
  if kokkos_is_ours; then
    KokkosKernels_ROOT=$DEPS/kokkos-kernels
    build_dependency kokkos-kernels "$KokkosKernels_ROOT" -DKokkos_ROOT="$Kokkos_ROOT" \
      -DKokkosKernels_ADD_DEFAULT_ETI=OFF
  fi
  export KokkosKernels_ROOT=${KokkosKernels_ROOT:-$Kokkos_ROOT}
}
