#!/usr/bin/env bash
# shared_memory.sh small|killed COMMAND... COMMAND starts mpi_tests on four ranks. 77 means skipped.
set -euo pipefail
mode=$1
shift

if [[ $mode == small ]]; then
  # Docker's 64 MB, in a mount namespace of the job's own. The machine's /dev/shm is not touched.
  apart=(unshare --user --map-root-user --mount --propagation private)
  mount='mount -t tmpfs -o size=64m tmpfs /dev/shm'
  "${apart[@]}" sh -c "$mount" || exit 77
  exec "${apart[@]}" sh -c "$mount"' && exec "$@"' sh "$@" --gtest_filter='Scripted.ManyPlans*'
fi

fail() {
  printf '%s\n%s\n' "$output" "$1" >&2
  exit 1
}

if output=$("$@" --gtest_filter='Scripted.*Killed*' 2>&1); then fail "The job survived."; fi
mapfile -t segments < <(grep '^segment ' <<<"$output")
((${#segments[@]} == 4)) || fail "Not every rank had a segment when one was killed."
for line in "${segments[@]}"; do
  read -r _ process path _ <<<"$line"
  # Memory without a name lasts only while a process holds it.
  [[ $line == *'(deleted)' && ! -e $path ]] || fail "$path outlives the job."
  for ((tries = 0; tries < 100; ++tries)); do
    grep -qsF "$path" "/proc/$process/maps" || continue 2
    sleep 0.1
  done
  fail "Process $process still holds $path."
done
