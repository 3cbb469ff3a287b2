# shellcheck shell=bash
# ./run lint [REGEX]: format, shell scripts, compiler warnings and clang-tidy.
# REGEX limits clang-tidy to the source files whose paths match it.

# project_files FIND-TESTS lists files, ending each name with a null byte.
project_files() {
  find "$ROOT"/{.ci,apps,benchmarks,docs,examples,scripts,src,tests} "$ROOT/run" -type f \
    \( "$@" \) -print0
}

run_lint() {
  need_packages "${CORE_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${MPI_PACKAGES[@]}" \
    "${LINT_PACKAGES[@]}"
  cd "$ROOT" || return
  local failed=()

  say "clang-format"
  project_files -name '*.[ch]pp' -o -name '*.cu' -o -name '*.inl' |
    xargs -0 clang-format --dry-run --Werror || failed+=(clang-format)

  say "shellcheck"
  project_files -name '*.sh' -o -name run |
    xargs -0 shellcheck --external-sources || failed+=(shellcheck)

  need_kokkos
  need_kokkos_kernels
  local tree=$ROOT/build-lint
  configure "$tree" --preset lint
  build "$tree" layout_libraries layout_strict_headers || failed+=(warnings)

  say "clang-tidy"
  python3 "$ROOT/scripts/tidy.py" "$tree" "$JOBS" "${1:-}" || failed+=(clang-tidy)

  ((${#failed[@]} == 0)) || die "These checks failed: ${failed[*]}"
}
