"""Reads what `ptxas -v` said about kernels, which needs no GPU.

Usage: check_ptxas.py REGISTER_KERNELS_REPORT FOLDER_OF_REPORTS
"""

import re
import sys
from pathlib import Path

STRUCTURE_SIZES = 32
TEAM_KERNELS = 18  # Two tile kernels, and eight others in two index widths.


def kernels(report):
    """Yields the name and the bytes of stack, spills and shared memory of each kernel."""
    for text in report.read_text().split("Compiling entry function '")[1:]:
        stack, stores, loads = re.search(
            r"(\d+) bytes stack frame, (\d+) bytes spill stores, (\d+) bytes spill loads", text
        ).groups()
        shared = re.search(r"(\d+) bytes smem", text)
        name = text[: text.index("'")]
        yield name, int(stack), int(stores) + int(loads), int(shared[1]) if shared else 0


def main():
    warp = list(kernels(Path(sys.argv[1])))
    built = [kernel for path in Path(sys.argv[2]).rglob("*.ptxas") for kernel in kernels(path)]
    teams = [kernel for kernel in built if "TeamKernel" in kernel[0]]

    faults = [f"uses local or shared memory: {name}" for name, *sizes in warp if any(sizes)]
    faults += [f"uses local memory: {name}" for name, stack, _, _ in teams if stack]
    faults += [f"spills {spills} bytes: {name}" for name, _, spills, _ in built if spills]
    if len(warp) != STRUCTURE_SIZES or len(teams) < TEAM_KERNELS:
        faults.append(f"found only {len(warp)} register transposes and {len(teams)} team kernels")
    if faults:
        sys.exit("\n".join(faults))
    print(f"{len(warp)} register transposes use no local or shared memory.")
    print(f"None of {len(built)} kernels spills; {len(teams)} team kernels use no local memory.")


main()
