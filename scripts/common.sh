# shellcheck shell=bash
# What all of ./run's commands share. ROOT is the top of the source tree.

DEPS=$ROOT/.deps
BUILD=$ROOT/build
PYTHON=$DEPS/python/bin/python
JOBS=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
export DEPS BUILD JOBS

# shellcheck source=scripts/packages.sh
source "$ROOT/scripts/packages.sh"
# shellcheck source=scripts/kokkos.sh
source "$ROOT/scripts/kokkos.sh"

say() {
  printf '==> %s\n' "$*" >&2
}

die() {
  printf 'run: %s\n' "$*" >&2
  exit 1
}

# Shows a command's output only when it fails.
quietly() {
  local output
  output=$("$@" 2>&1) && return
  printf '%s\n' "$output" >&2
  die "This command failed: $*"
}

# alone NAME COMMAND waits for other commands of ./run that are at the same thing.
alone() {
  mkdir -p "$DEPS"
  (
    if command -v flock >/dev/null; then flock 9; fi
    "${@:2}"
  ) 9>"$DEPS/$1.lock"
}

# configure TREE [CMake arguments], against the Kokkos that need_kokkos chose. SOURCE may name
# another project. LEFT_OUT lists the parts that it skipped. The user is told of those that match
# ASKED_FOR, which a command that builds only some parts sets to a regular expression.
configure() {
  local tree=$1
  shift
  # CMake remembers where it found a package, so another Kokkos needs a fresh tree.
  if [[ -f $tree/.kokkos && $(<"$tree/.kokkos") != "$Kokkos_ROOT" ]]; then
    rm -rf "$tree"
  fi
  mkdir -p "$tree"
  printf '%s\n' "$Kokkos_ROOT" >"$tree/.kokkos"
  if has_package ninja-build; then local -x CMAKE_GENERATOR=Ninja; fi
  # Most of the time goes into reading headers, so each target is compiled as one unit.
  local output
  output=$(cmake -S "${SOURCE:-$ROOT}" -B "$tree" -DKokkos_ROOT="$Kokkos_ROOT" \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 "$@" 2>&1) ||
    die "CMake could not configure ${tree#"$ROOT"/}:"$'\n'"$output"
  LEFT_OUT=$(sed -n 's/^-- layout: \(.* off, because .*\)/      \1/p' <<<"$output")
  local missed
  missed=$(grep -E "${ASKED_FOR:-.}" <<<"$LEFT_OUT") || return 0
  say "Going on without what was not found:"$'\n'"$missed"
}

# build TREE [TARGETS]
build() {
  local tree=$1
  shift
  say "Building ${*:-everything}"
  cmake --build "$tree" --parallel "$JOBS" --target "${@:-all}" >&2
}

# run_ctest TREE [ctest arguments]
run_ctest() {
  local tree=$1
  shift
  ctest --test-dir "$tree" --output-on-failure --no-tests=error --parallel "$JOBS" "$@"
}

# prepare [PACKAGES] leaves the main tree configured, with these packages beside the core's.
prepare() {
  want_packages "${CORE_PACKAGES[@]}" "$@"
  need_kokkos
  configure "$BUILD"
}

# copy_our_kokkos PREFIX completes an installation with the Kokkos that need_kokkos built, if any.
copy_our_kokkos() {
  kokkos_is_ours || return 0
  cp -R "$Kokkos_ROOT"/* "$1"
  install -D -m 644 "$DEPS/src/kokkos/LICENSE" "$1/share/doc/kokkos/LICENSE"
}
