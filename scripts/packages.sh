# shellcheck shell=bash disable=SC2034  # The lists are used by the other scripts.
# The packages that each part needs, and their installation.

CORE_PACKAGES=(g++ cmake ninja-build libhwy-dev libspdlog-dev) # Only the first two are a must.
APP_PACKAGES=(libfftw3-dev libcli11-dev)
BENCH_PACKAGES=("${APP_PACKAGES[@]}" libopenblas-dev)
BINDING_PACKAGES=(gfortran pkgconf python3-dev python3-venv)
TEST_PACKAGES=("${BENCH_PACKAGES[@]}" "${BINDING_PACKAGES[@]}" libgtest-dev python3-numpy clang
  libclang-rt-dev)
MPI_PACKAGES=(libopenmpi-dev openmpi-bin libfftw3-mpi-dev)
LINT_PACKAGES=(clang-format-14 clang-tidy-14 libomp-dev shellcheck python3)

# From PyPI. An upper bound is the version in use, and lets an older Python take an older one.
PYTHON_BUILD_PACKAGES=('numpy<=2.4.6')
PYTHON_TEST_PACKAGES=("${PYTHON_BUILD_PACKAGES[@]}" 'pytest<=9.2.0' 'hypothesis<=6.177.1')
PYTHON_REPORT_PACKAGES=("${PYTHON_BUILD_PACKAGES[@]}" fastremap 'matplotlib>=3.7,<=3.11.2')
ZIG=ziglang==0.17.1
PYTHON_LINT_PACKAGES=("${PYTHON_BUILD_PACKAGES[@]}" ruff==0.17.8 mypy==2.5.0)

# A tool counts as present however it was installed.
has_package() {
  case $1 in
    g++) command -v "${CXX:-c++}" ;;
    ninja-build) command -v ninja ;;
    gfortran) command -v "${FC:-gfortran}" ;;
    pkgconf) command -v pkg-config ;;
    cmake | clang | clang-* | shellcheck | python3) command -v "$1" ;;
    *) dpkg-query -W -f='${db:Status-Status}\n' "$1" | grep -x installed ;;
  esac >/dev/null 2>&1
}

upstream_name() {
  case $1 in
    g++) echo "a C++17 compiler with OpenMP" ;;
    cmake) echo "CMake 3.21 or later" ;;
    ninja-build) echo "Ninja" ;;
    libhwy-dev) echo "Highway 1.0 or later" ;;
    libspdlog-dev) echo "spdlog" ;;
    libfftw3-dev) echo "FFTW 3 with threads" ;;
    libfftw3-mpi-dev) echo "FFTW 3 with MPI" ;;
    libcli11-dev) echo "CLI11" ;;
    libopenblas-dev) echo "OpenBLAS" ;;
    libxsmm-dev) echo "libxsmm" ;;
    libgtest-dev) echo "GoogleTest" ;;
    gfortran) echo "a Fortran 2018 compiler" ;;
    pkgconf) echo "pkg-config" ;;
    python3-dev) echo "Python 3.10 or later, with its headers" ;;
    python3-venv) echo "Python's venv module" ;;
    python3-numpy) echo "NumPy" ;;
    libclang-rt-dev) echo "clang's libFuzzer and sanitizer runtimes" ;;
    libomp-dev) echo "clang's OpenMP headers" ;;
    libopenmpi-dev) echo "an MPI library" ;;
    openmpi-bin) echo "mpiexec" ;;
    *) echo "$1" ;;
  esac
}

list_packages() {
  local package
  for package; do
    printf '      %s (Debian: %s)\n' "$(upstream_name "$package")" "$package" >&2
  done
}

# With a Kokkos of their own, users are never asked for a password.
can_install() {
  command -v apt-get >/dev/null || return 1
  ((EUID == 0)) && return
  command -v sudo >/dev/null || return 1
  [[ -z ${Kokkos_ROOT:-} ]] || kokkos_is_ours || sudo -n true 2>/dev/null
}

# want_packages PACKAGES installs those that are missing if it can, and leaves the rest in MISSING.
# CMake may yet find them elsewhere, and `configure` says what is left out. It stops only for want of
# a compiler or of CMake.
want_packages() {
  local package
  MISSING=()
  for package; do
    has_package "$package" || MISSING+=("$package")
  done
  ((${#MISSING[@]} > 0)) || return 0

  if can_install; then
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -y -o DPkg::Lock::Timeout=300)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    say "Installing ${MISSING[*]}"
    # One unreachable repository fails the update, though it may hold none of these packages.
    alone apt "${apt[@]}" update >&2 || true
    if (quietly alone apt "${apt[@]}" install --no-install-recommends "${MISSING[@]}"); then
      MISSING=()
      return
    fi
  fi
  if ! has_package g++ || ! has_package cmake; then
    say "A compiler and CMake must be on PATH. These are missing, and could not be installed:"
    list_packages "${MISSING[@]}"
    exit 1
  fi
}

# need_packages PACKAGES is the same for a command that uses them all.
need_packages() {
  want_packages "$@"
  ((${#MISSING[@]} > 0)) || return 0
  say "These could not be installed for you. This command needs them, on PATH or CMAKE_PREFIX_PATH:"
  list_packages "${MISSING[@]}"
}

# need_python REQUIREMENTS installs them for $PYTHON, which is in an environment of our own.
need_python() {
  want_packages python3-dev python3-venv
  alone python install_in_environment "$@"
}

install_in_environment() {
  # Debian's Python is the one whose headers were just installed.
  local base=python3 environment=${PYTHON%/bin/python}
  has_package python3-venv && base=/usr/bin/python3
  if [[ ! -x $PYTHON || ! -f $environment/installed ]]; then
    quietly "$base" -m venv --clear "$environment"
    touch "$environment/installed"
  fi
  if ! grep -qxF -- "$*" "$environment/installed"; then
    say "Installing $* into ${environment#"$ROOT"/}"
    quietly "$PYTHON" -m pip install "$@"
    printf '%s\n' "$*" >>"$environment/installed"
  fi
}
