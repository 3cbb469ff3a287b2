# shellcheck shell=bash
# ./run mpi [ctest arguments]  builds layout::mpi and tests it on this machine.
# ./run mpi bench [SUITES]     runs layout-bench-mpi on two ranks of one thread.
#
# The main tree is used, and remembers the option, so `./run install` includes MPI afterwards.

run_mpi() {
  need_packages "${CORE_PACKAGES[@]}" "${APP_PACKAGES[@]}" "${MPI_PACKAGES[@]}" libgtest-dev \
    python3-numpy
  need_kokkos
  configure "$BUILD" -DLAYOUT_ENABLE_MPI=ON

  if [[ ${1:-} == bench ]]; then
    build "$BUILD" layout-bench-mpi
    local settings
    mapfile -t settings < <(grep -v '^#' "$ROOT/tests/mpi/one-machine.env")
    env "${settings[@]}" OMP_NUM_THREADS=1 OMP_PROC_BIND=false \
      mpiexec -n 2 "$BUILD/bin/layout-bench-mpi" "${@:2}"
  else
    build "$BUILD" layout_mpi_checks
    run_ctest "$BUILD" --label-regex '^mpi' "$@"
  fi
}
